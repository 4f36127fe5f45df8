//! The XDMF file that tells ParaView and VTK what the HDF5 file holds.

use super::quantity::{Quantity, Storage};
use super::{Contents, Description};

/// The grid is one cell thick, since VTK reads a slab of a dataset only onto a solid grid.
pub(super) fn describe(contents: Contents, description: &Description, times: &[f64]) -> String {
    let layout = &description.layout;
    let (rows, columns) = (layout.rows, layout.columns);
    let ([x, y], [dx, dy]) = (layout.origin, layout.spacing);
    let triple = r#"<DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">"#;
    let mesh = format!(
        "<Topology TopologyType=\"3DCoRectMesh\" Dimensions=\"2 {} {}\"/>\n\
         <Geometry GeometryType=\"ORIGIN_DXDYDZ\">\n\
         {triple}0 {y} {x}</DataItem>\n{triple}{} {dy} {dx}</DataItem>\n</Geometry>\n",
        rows + 1,
        columns + 1,
        dx.min(dy),
    );
    let values = |quantity: &Quantity, record: usize| {
        let storage = quantity.storage(description.precision);
        let number = if storage == Storage::Class {
            "Int"
        } else {
            "Float"
        };
        let number = format!(r#"NumberType="{number}" Precision="{}""#, storage.size());
        let records = if quantity.timed { times.len() } else { 1 };
        let whole = format!(
            r#"<DataItem Dimensions="{records} {rows} {columns}" {number} Format="HDF">{}:/{}</DataItem>"#,
            contents.file("h5"),
            quantity.name,
        );
        if !quantity.timed {
            return whole;
        }
        format!(
            "<DataItem ItemType=\"HyperSlab\" Dimensions=\"1 {rows} {columns}\" {number}>\
             <DataItem Dimensions=\"3 3\" Format=\"XML\">{record} 0 0 1 1 1 1 {rows} {columns}\
             </DataItem>{whole}</DataItem>"
        )
    };
    let scalars = |record| -> String {
        let scalar = |quantity: &Quantity| {
            let (name, values) = (quantity.name, values(quantity, record));
            format!("<Attribute Name=\"{name}\" Center=\"Cell\">{values}</Attribute>\n")
        };
        contents.quantities.iter().map(scalar).collect()
    };
    let instant = |(record, time): (usize, &f64)| {
        let components: String = (contents.quantities.iter())
            .filter(|quantity| quantity.name.starts_with("velocity_"))
            .map(|quantity| values(quantity, record))
            .collect();
        format!(
            "<Grid Name=\"fields\">\n<Time Value=\"{time}\"/>\n{mesh}{}\
             <Attribute Name=\"velocity\" AttributeType=\"Vector\" Center=\"Cell\">\
             <DataItem ItemType=\"Function\" Function=\"JOIN($0, $1, 0 * $1)\" \
             Dimensions=\"1 {rows} {columns} 3\">{components}</DataItem></Attribute>\n</Grid>\n",
            scalars(record),
        )
    };
    let grids = match contents {
        _ if contents.has_time() => format!(
            "<Grid Name=\"run\" GridType=\"Collection\" CollectionType=\"Temporal\">\n{}</Grid>\n",
            String::from_iter(times.iter().enumerate().map(instant)),
        ),
        Contents { stem, .. } => format!("<Grid Name=\"{stem}\">\n{mesh}{}</Grid>\n", scalars(0)),
    };
    format!(
        "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n{grids}</Domain>\n</Xdmf>\n"
    )
}

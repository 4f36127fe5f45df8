-- The tables that every GeoPackage 1.2 has, and the one in which QGIS looks for styles.
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10200;
BEGIN;

CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL PRIMARY KEY,
  organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL,
  definition TEXT NOT NULL,
  description TEXT
);
INSERT INTO gpkg_spatial_ref_sys VALUES
  ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);

CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY,
  data_type TEXT NOT NULL,
  identifier TEXT UNIQUE,
  description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE,
  min_y DOUBLE,
  max_x DOUBLE,
  max_y DOUBLE,
  srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id)
);

CREATE TABLE gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
  column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
  z TINYINT NOT NULL,
  m TINYINT NOT NULL,
  PRIMARY KEY (table_name, column_name)
);

CREATE TABLE layer_styles (
  id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
  f_table_catalog TEXT DEFAULT '',
  f_table_schema TEXT DEFAULT '',
  f_table_name TEXT,
  f_geometry_column TEXT DEFAULT 'geom',
  styleName TEXT,
  styleQML TEXT,
  styleSLD TEXT DEFAULT '',
  useAsDefault BOOLEAN DEFAULT 1,
  description TEXT DEFAULT '',
  owner TEXT DEFAULT '',
  ui TEXT,
  update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now'))
);

-- One row: where the results came from.
CREATE TABLE thalweg (
  id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
  format INTEGER,
  version TEXT,
  title TEXT,
  scenario TEXT
);

INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES
  ('layer_styles', 'attributes', 'layer_styles'),
  ('thalweg', 'attributes', 'thalweg');

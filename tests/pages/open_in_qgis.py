"""Opens layers as QGIS does for a user, and prints as JSON how it draws them.

usage: open_in_qgis.py PLACES SOURCE...   where PLACES is [[x, y], ...]
"""

import json
import os
import sys
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor


def colour_at(layer: QgsMapLayer, x: float, y: float, known: list[QColor]) -> str | None:
    """The legend's colour that is drawn at a place, or None where nothing is drawn."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setExtent(QgsRectangle(x - 1, y - 1, x + 1, y + 1))
    settings.setOutputSize(QSize(9, 9))
    settings.setBackgroundColor(QColor(0, 0, 0, 0))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    drawn = job.renderedImage().pixelColor(4, 4)
    if drawn.alpha() == 0:
        return None
    # Transparency costs a colour its last bit.
    near = (c for c in known if all(abs(a - b) <= 2 for a, b in zip(c.getRgb()[:3], drawn.getRgb())))
    return next(near, drawn).name()


def describe(source: str, places: list[list[float]]) -> dict[str, Any]:
    if source.endswith(".tif"):
        layer = QgsRasterLayer(source)
        legend = layer.renderer().legendSymbologyItems()
        labelled = False
    else:
        layer = QgsVectorLayer(source)
        legend = [(key.label(), key.symbol().color()) for key in layer.renderer().legendSymbolItems()]
        labelled = layer.labelsEnabled() and layer.labeling().settings().fieldName == "name"
    return {
        "crs": layer.crs().authid(),
        "legend": [{"label": label, "colour": colour.name()} for label, colour in legend],
        "colours": [colour_at(layer, x, y, [key[1] for key in legend]) for x, y in places],
        "labelled": labelled,
    }


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QgsApplication([], False, os.path.abspath("qgis-profile"))
    application.initQgis()
    print(json.dumps([describe(source, json.loads(sys.argv[1])) for source in sys.argv[2:]]))
    application.exitQgis()


main()

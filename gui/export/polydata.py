"""A mesh as PyVista's data."""

from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import VTK_TYPE_INT32, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray

from gui.scene.meshes.mesh import Mesh

COLOURS = "colours"


def fill_polydata(data: Any, mesh: Mesh) -> Any:
    """Replace the contents of a `pyvista.PolyData`, and return it.

    This runs in every frame, so it goes to VTK directly: PyVista's setters check and copy their arrays.
    """
    data.Initialize()
    points, cells, arrays = vtkPoints(), vtkCellArray(), data.GetPointData()
    points.SetData(_array(mesh.points, np.float32, "Points"))
    data.SetPoints(points)
    corners = mesh.cells.shape[1]
    cells.SetData(corners, numpy_to_vtk(mesh.cells.astype(np.int32).ravel(), array_type=VTK_TYPE_INT32))
    (data.SetVerts, data.SetLines, data.SetPolys)[corners - 1](cells)
    arrays.SetScalars(_array(mesh.colours, np.uint8, COLOURS))
    if mesh.normals is not None:
        arrays.SetNormals(_array(mesh.normals, np.float32, "Normals"))
    if mesh.texture_places is not None:
        arrays.SetTCoords(_array(mesh.texture_places, np.float32, "Texture Coordinates"))
    return data


def _array(values: Any, kind: type, name: str) -> Any:
    array = numpy_to_vtk(np.ascontiguousarray(values, kind))
    array.SetName(name)
    return array

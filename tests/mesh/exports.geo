// Saves volume meshes of a 3 x 2 x 3 box in the folder `out`, for exports.c. The box is two solids, of 1 and 2
// along x, and only its lid is a physical surface. `cells` is 0 for tetrahedra, 1 for hexahedra beside prisms,
// and 2 for hexahedra that meet tetrahedra through pyramids. With `split`, each solid is a volume of its own.
Macro SaveMsh
  Mesh.MshFileVersion = 1; Save Sprintf(StrCat(out, "/%g-1.msh"), step);
  For binary In {0:1}
    Mesh.Binary = binary;
    Mesh.MshFileVersion = 2.2; Save Sprintf(StrCat(out, "/%g-2.2-%g.msh"), step, binary);
    Mesh.MshFileVersion = 4.1; Save Sprintf(StrCat(out, "/%g-4.1-%g.msh"), step, binary);
  EndFor
  Mesh.Binary = 0;
  Mesh.MshFileVersion = 4; Save Sprintf(StrCat(out, "/%g-4.0.msh"), step);
  step += 1;
Return

// Gmsh leaves pyramids out of UNV and Abaqus, and prisms too out of Medit.
Macro SaveAll
  If (cells < 2) Save Sprintf(StrCat(out, "/%g.unv"), step); Save Sprintf(StrCat(out, "/%g.inp"), step); EndIf
  If (cells < 1) Save Sprintf(StrCat(out, "/%g.mesh"), step); EndIf
  For binary In {0:1}
    Mesh.Binary = binary; Save Sprintf(StrCat(out, "/%g-%g.vtk"), step, binary);
  EndFor
  Mesh.Binary = 0;
  For field In {0:2}
    Mesh.BdfFieldFormat = field; Save Sprintf(StrCat(out, "/%g-%g.bdf"), step, field);
  EndFor
  Call SaveMsh;
Return

Point(1) = {0, 0, 0};
a[] = Extrude {0, 0, 3} {Point{1}; Layers{2};};
If (cells == 0)
  b[] = Extrude {1, 0, 0} {Line{a[1]};};
  c[] = Extrude {2, 0, 0} {Line{b[0]};};
  v[] = Extrude {0, 2, 0} {Surface{b[1], c[1]};};
Else
  b[] = Extrude {1, 0, 0} {Line{a[1]}; Layers{2}; Recombine;};
  v[] = Extrude {0, 2, 0} {Surface{b[1]}; Layers{2}; Recombine;};
  c[] = Extrude {2, 0, 0} {Line{b[0]};};
  If (cells == 1) v[] = Extrude {0, 2, 0} {Surface{c[1]}; Layers{2}; Recombine;}; EndIf
  If (cells == 2) v[] = Extrude {0, 2, 0} {Surface{c[1]};}; EndIf
EndIf
Physical Surface(7) = Surface In BoundingBox {-1, -1, 2.9, 4, 4, 4};
If (split)
  Physical Volume(1) = {1};
  Physical Volume(2) = {2};
Else
  Physical Volume(1) = {1, 2};
EndIf

Mesh.MeshSizeMin = 1.2;
Mesh.MeshSizeMax = 1.2;
Mesh.SaveElementTagType = 2;
Mesh.SecondOrderLinear = 1;
Mesh 3;
step = 0;
Save StrCat(out, "/foreign.su2"); Save StrCat(out, "/foreign.wrl"); Save StrCat(out, "/foreign.key");
Save StrCat(out, "/foreign.neu"); Save StrCat(out, "/foreign.diff"); Save StrCat(out, "/foreign.m");
Save StrCat(out, "/foreign.dat"); Save StrCat(out, "/foreign.x3d"); Save StrCat(out, "/foreign.pos");
Save StrCat(out, "/foreign.geo_unrolled"); Save StrCat(out, "/unnamed.ir3"); Save StrCat(out, "/unnamed.mail");
Call SaveAll;
SetOrder 2; Save StrCat(out, "/unnamed.ply2"); Call SaveAll;
Mesh.SecondOrderIncomplete = 1; SetOrder 1; SetOrder 2; Call SaveAll;
SetOrder 1; SetOrder 4; Call SaveMsh;
Mesh.SecondOrderIncomplete = 0; SetOrder 1; SetOrder 3; Call SaveMsh;
SetOrder 1; PartitionMesh 3; Call SaveAll;
Mesh.MshFileVersion = 4.1; Mesh.PartitionSplitMeshFiles = 1; Save StrCat(out, "/piece.msh"); Mesh.PartitionSplitMeshFiles = 0;
Mesh.PartitionOldStyleMsh2 = 0; Mesh.MshFileVersion = 2.2; Save StrCat(out, "/tagged-cuts.msh");
// This form holds every surface of the geometry.
If (split) PartitionMesh 4; Save StrCat(out, "/named-cuts.msh"); EndIf

// The assemblies of assemblies.sh. Part A is meshed with edges of `size`, and part B by itself with `ratio` times
// that, which is at most 1. With `whole` set, the CAD kernel makes one body of them first.
SetFactory("OpenCASCADE");
DefineConstant[ kind = 1, whole = 0, size = 0.08, ratio = 1, turn = 0 ];
solids = 0;

If (kind == 1) // a fin on a plate
  Rectangle(1) = {0, 0, 0, 1, 1};
  Rectangle(2) = {0.33, 0, 0, 0.3, 0.25};
  Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Surface{2}; }
  Translate {0, 0.47, 0} { Surface{2}; }
  b() = {2};
ElseIf (kind == 2) // crossed plates
  Rectangle(1) = {-0.5, -0.4, 0, 1, 0.8};
  Rectangle(2) = {-0.33, -0.3, 0, 0.95, 0.62};
  Rotate {{1, 0.1, 0}, {0, 0, 0}, 1.2} { Surface{2}; }
  b() = {2};
ElseIf (kind == 3) // overlapping plates
  Rectangle(1) = {0, 0, 0, 0.8, 0.6};
  Disk(2) = {0.83, 0.5, 0, 0.35};
  b() = {2};
ElseIf (kind == 4) // a mast sunk into a deck
  Box(1) = {0, 0, 0, 0.8, 0.7, 0.2};
  Cylinder(2) = {0.41, 0.33, 0.13, 0.03, 0, 0.37, 0.07};
  solids = 1;
ElseIf (kind == 5) // boxes face to face
  Box(1) = {0, 0, 0, 0.6, 0.5, 0.3};
  Box(2) = {0.23, 0, 0.3, 0.55, 0.31, 0.27};
  solids = 1;
ElseIf (kind == 6) // overlapping spheres
  Sphere(1) = {0, 0, 0, 0.35};
  Sphere(2) = {0.05, 0.1, 0.42, 0.27};
  solids = 1;
ElseIf (kind == 7) // a wing through a fuselage
  Cylinder(1) = {-0.5, 0, 0, 1, 0, 0, 0.17};
  Box(2) = {-0.13, -0.55, 0.02, 0.3, 1.1, 0.025};
  solids = 1;
ElseIf (kind == 8) // a nose cone on a cylinder
  Cylinder(1) = {0, 0, 0, 0, 0, 0.6, 0.25};
  Cone(2) = {0, 0, 0.6, 0, 0, 0.4, 0.25, 0.05};
  Rotate {{0, 0, 1}, {0, 0, 0}, 1} { Volume{2}; }
  solids = 1;
ElseIf (kind == 9) // a collar around a shaft
  Cylinder(1) = {0, 0, 0, 0, 0, 0.9, 0.2};
  Cylinder(3) = {0, 0, 0.31, 0, 0, 0.22, 0.35};
  BooleanDifference(2) = { Volume{3}; Delete; }{ Volume{1}; };
  Rotate {{0, 0, 1}, {0, 0, 0}, 1} { Volume{2}; }
  solids = 1;
ElseIf (kind == 10) // a sphere of two unsewn halves
  Sphere(1) = {0, 0, 0, 0.4, 0, Pi / 2};
  Sphere(2) = {0, 0, 0, 0.4, -Pi / 2, 0};
  Rotate {{0, 0, 1}, {0, 0, 0}, 1} { Volume{2}; }
  Delete { Volume{1, 2}; }
  Delete { Surface{2, 4}; }
  b() = {3};
ElseIf (kind == 11) // a disc around a tube
  Cylinder(1) = {0, 0, 0, 0, 0, 0.8, 0.2};
  Delete { Volume{1}; Surface{2, 3}; }
  Disk(11) = {0, 0, 0.33, 0.45};
  Disk(12) = {0, 0, 0.33, 0.2};
  b() = BooleanDifference { Surface{11}; Delete; }{ Surface{12}; Delete; };
  Rotate {{0, 0, 1}, {0, 0, 0}, 1} { Surface{b()}; }
ElseIf (kind == 12) // a ball in the end of a cylinder of its radius
  Cylinder(1) = {0, 0, 0, 0, 0, 0.6, 0.27};
  Sphere(2) = {0, 0, 0.6, 0.27};
  solids = 1;
ElseIf (kind == 13) // overlapping curved panels
  Sphere(1) = {0, 0, 0, 0.5, -0.5, 0.6, 1.7};
  Sphere(2) = {0, 0, 0, 0.5, -0.1, 1, 1.6};
  Rotate {{0, 0, 1}, {0, 0, 0}, 1} { Volume{2}; }
  Delete { Volume{1, 2}; }
  Recursive Delete { Surface{2 : 5, 7 : 10}; }
  b() = {6};
EndIf

If (whole && solids)
  BooleanUnion { Volume{1}; Delete; }{ Volume{2}; Delete; }
ElseIf (whole)
  BooleanFragments { Surface{:}; Delete; }{}
EndIf
If (turn && solids)
  Rotate {{1, 2, 3}, {0, 0, 0}, turn} { Volume{:}; }
ElseIf (turn)
  Rotate {{1, 2, 3}, {0, 0, 0}, turn} { Surface{:}; }
EndIf
MeshSize { Point{:} } = size;
If (!whole && solids)
  MeshSize { PointsOf { Volume{2}; } } = ratio * size;
ElseIf (!whole)
  MeshSize { PointsOf { Surface{b()}; } } = ratio * size;
EndIf
Mesh.MeshSizeMax = size;
Mesh.MeshSizeFromCurvature = 12;

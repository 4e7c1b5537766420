// A small rocket in millimetres, with its nose toward +z. It stands in for a CAD program's model.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 300, 40};
Cone(2) = {0, 0, 300, 0, 0, 120, 40, 0};
Box(3) = {-100, -1, 0, 200, 2, 60};
BooleanUnion{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
Save "rocket.step";

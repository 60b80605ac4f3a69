<?xml version="1.0" encoding="UTF-8"?>
<!-- The formats that shared-mime-info 2.2 lacks. A file manager asks for a thumbnail by the file's type. Where another
     format has the same extension, the file's first bytes decide. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/x-ply">
    <comment>PLY 3D model</comment>
    <glob pattern="*.ply"/>
  </mime-type>
  <mime-type type="model/x-off">
    <comment>OFF 3D model</comment>
    <glob pattern="*.off"/>
  </mime-type>
  <mime-type type="application/vnd.las">
    <comment>LAS point cloud</comment>
    <glob pattern="*.las"/>
    <magic><match type="string" offset="0" value="LASF"/></magic>
  </mime-type>
  <mime-type type="model/x-pcd">
    <comment>PCD point cloud</comment>
    <glob pattern="*.pcd"/>
    <magic><match type="string" offset="0" value="# .PCD"/></magic>
  </mime-type>
  <mime-type type="model/x-xyz">
    <comment>XYZ point cloud</comment>
    <glob pattern="*.xyz"/>
    <glob pattern="*.xyzn"/>
    <glob pattern="*.xyzrgb"/>
    <glob pattern="*.pts"/>
  </mime-type>
  <mime-type type="model/x-urdf">
    <comment>URDF robot</comment>
    <glob pattern="*.urdf"/>
  </mime-type>
  <mime-type type="model/x-draco">
    <comment>Draco 3D model</comment>
    <glob pattern="*.drc"/>
    <magic><match type="string" offset="0" value="DRACO"/></magic>
  </mime-type>
  <mime-type type="model/x-fbx">
    <comment>FBX 3D model</comment>
    <glob pattern="*.fbx"/>
    <magic><match type="string" offset="0" value="Kaydara FBX Binary"/></magic>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>COLLADA 3D model</comment>
    <glob pattern="*.dae"/>
  </mime-type>
  <mime-type type="application/x-amf">
    <comment>AMF 3D model</comment>
    <glob pattern="*.amf"/>
  </mime-type>
  <mime-type type="model/x3d+xml">
    <comment>X3D model</comment>
    <glob pattern="*.x3d"/>
  </mime-type>
  <mime-type type="model/step">
    <comment>STEP CAD model</comment>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
    <magic><match type="string" offset="0" value="ISO-10303-21"/></magic>
  </mime-type>
  <mime-type type="model/x-directx">
    <comment>DirectX 3D model</comment>
    <magic><match type="string" offset="0" value="xof 03"/></magic>
  </mime-type>
  <mime-type type="model/x-ac3d">
    <comment>AC3D model</comment>
    <magic><match type="string" offset="0" value="AC3D"/></magic>
  </mime-type>
  <mime-type type="model/x-ms3d">
    <comment>MilkShape 3D model</comment>
    <magic><match type="string" offset="0" value="MS3D000000"/></magic>
  </mime-type>
  <mime-type type="model/x-ase">
    <comment>3ds Max ASCII model</comment>
    <magic><match type="string" offset="0" value="*3DSMAX_ASCIIEXPORT"/></magic>
  </mime-type>
</mime-info>

<?xml version="1.0" encoding="UTF-8"?>
<!-- The formats that shared-mime-info 2.2 lacks. A file manager asks for a thumbnail by the file's type. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/x-ply">
    <comment>PLY 3D model</comment>
    <glob pattern="*.ply"/>
  </mime-type>
</mime-info>

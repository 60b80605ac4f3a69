<?xml version="1.0"?>
<!-- An arm -->
<robot name="arm">
<material name="red"><color rgba="1 0 0 0.5"/></material>
<link name="a"><visual><origin xyz="0 0 1" rpy="0 1 0"/><geometry><box size="1 2 3"/></geometry><material name="red"/></visual></link>
<link name="b"><visual><geometry><mesh filename="package://arm/hand.obj" scale="1 -1 2"/></geometry></visual></link>
<link name="c"><visual><geometry><mesh filename="hand.obj"/></geometry><material><texture filename="t.png"/></material></visual></link>
<link name="d"/><link name="e"/>
<joint name="j" type="revolute"><parent link="a"/><child link="b"/><axis xyz="0 0 1"/><limit lower="-1" upper="1"/></joint>
<joint name="k" type="prismatic"><parent link="b"/><child link="c"/><mimic joint="j" multiplier="2" offset="1"/></joint>
<joint name="l" type="planar"><parent link="a"/><child link="d"/><origin xyz="1 0 0"/></joint>
<joint name="m" type="floating"><parent link="d"/><child link="e"/></joint>
</robot>
--file hand.obj
v 0 0 0
v 1 0 0
v 0 1 0
f 1 2 3

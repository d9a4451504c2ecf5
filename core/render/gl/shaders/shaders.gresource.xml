<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/volumex/shaders">
    <file>cover.vert</file>
    <file>common.glsl</file>
    <file>sample.glsl</file>
    <file>classify.glsl</file>
    <file>light.glsl</file>
    <file>blend.glsl</file>
    <file>skip.glsl</file>
    <file>march.glsl</file>
    <file>member.glsl</file>
    <file>mix.glsl</file>
    <file>main.glsl</file>
  </gresource>
</gresources>

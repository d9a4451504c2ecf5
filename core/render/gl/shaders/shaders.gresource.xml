<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/volumex/shaders">
    <file>cover.vert</file>
    <file>sample.glsl</file>
    <file>classify.glsl</file>
    <file>light.glsl</file>
    <file>blend.glsl</file>
    <file>march.glsl</file>
  </gresource>
</gresources>

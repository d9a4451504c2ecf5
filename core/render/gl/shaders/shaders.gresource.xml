<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/volumex/shaders">
    <file>blend.glsl</file>
    <file>classify.glsl</file>
    <file>common.glsl</file>
    <file>cover.vert</file>
    <file>develop.glsl</file>
    <file>expose.glsl</file>
    <file>fog.glsl</file>
    <file>gradients.glsl</file>
    <file>light.glsl</file>
    <file>main.glsl</file>
    <file>march.glsl</file>
    <file>member.glsl</file>
    <file>mix.glsl</file>
    <file>output.glsl</file>
    <file>probe.glsl</file>
    <file>sample.glsl</file>
    <file>shapes.glsl</file>
    <file>skip.glsl</file>
    <file>spans.glsl</file>
  </gresource>
</gresources>

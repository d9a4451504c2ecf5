<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/volumex/presets">
    <file>ct-bone.vlxtf</file>
    <file>ct-bone-skin.vlxtf</file>
    <file>ct-angio.vlxtf</file>
    <file>ct-soft-tissue.vlxtf</file>
    <file>ct-muscle.vlxtf</file>
    <file>ct-skin.vlxtf</file>
    <file>ct-lung.vlxtf</file>
    <file>ct-air.vlxtf</file>
    <file>ct-xray.vlxtf</file>
    <file>ct-mip.vlxtf</file>
    <file>mr-skin.vlxtf</file>
    <file>mr-brain.vlxtf</file>
    <file>mr-translucent.vlxtf</file>
    <file>mr-angio.vlxtf</file>
    <file>mr-mip.vlxtf</file>
    <file>gray.vlxtf</file>
    <file>hot.vlxtf</file>
    <file>ice.vlxtf</file>
    <file>pet-mip.vlxtf</file>
    <file>pet-uptake.vlxtf</file>
    <file>spectrum.vlxtf</file>
    <file>layers.vlxtf</file>
    <file>surface.vlxtf</file>
  </gresource>
</gresources>

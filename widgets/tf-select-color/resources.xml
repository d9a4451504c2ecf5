<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/volumex/editors">
    <file>vlx-tf-select-color.ui</file>
  </gresource>
</gresources>

<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/volumex/web">
    <file compressed="true">page.html</file>
    <file compressed="true">volumex.js</file>
  </gresource>
</gresources>

<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-volumex-scene">
    <comment>Volumex scene</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.volumex.Viewer"/>
    <glob pattern="*.vlxscene"/>
    <magic priority="60">
      <match type="string" offset="0:64" value="&quot;volumex-scene&quot;"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-volumex-scene+zip">
    <comment>Volumex scene with its data</comment>
    <sub-class-of type="application/zip"/>
    <icon name="org.volumex.Viewer"/>
    <glob pattern="*.vlxscene.zip"/>
  </mime-type>
</mime-info>

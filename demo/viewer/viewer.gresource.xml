<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/volumex/Viewer">
    <file>ui/label-list.ui</file>
    <file>ui/label-table.ui</file>
    <file>ui/labels-page.ui</file>
    <file>ui/look-page.ui</file>
    <file>ui/measure-page.ui</file>
    <file>ui/measurement-row.ui</file>
    <file>ui/name-form.ui</file>
    <file>ui/raw-form.ui</file>
    <file>ui/series-browser.ui</file>
    <file>ui/series-card.ui</file>
    <file>ui/settings.ui</file>
    <file>ui/shapes-page.ui</file>
    <file>ui/slice-look.ui</file>
    <file>ui/style.css</file>
    <file>ui/time-bar.ui</file>
    <file>ui/url-form.ui</file>
    <file>ui/volume-list.ui</file>
    <file>ui/volume-row.ui</file>
    <file>ui/window.ui</file>
  </gresource>
</gresources>

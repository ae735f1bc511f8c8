<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/fluxlens/Fluxlens">
    <file>geometries.ini</file>
  </gresource>
</gresources>

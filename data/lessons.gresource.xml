<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/fluxlens/Fluxlens">
    <file>lessons/01-flux.ini</file>
    <file>lessons/02-fm.ini</file>
    <file>lessons/03-mfm.ini</file>
    <file>lessons/04-sectors.ini</file>
    <file>lessons/05-crc.ini</file>
    <file>lessons/06-pll.ini</file>
    <file>lessons/07-gcr.ini</file>
    <file>lessons/08-splices.ini</file>
    <file>lessons/09-weak.ini</file>
    <file>lessons/10-unknown.ini</file>
  </gresource>
</gresources>

<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-psplib">
    <comment>PSPLIB project</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.sm"/>
  </mime-type>
  <mime-type type="application/x-patterson">
    <comment>Patterson project</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.rcp"/>
  </mime-type>
  <mime-type type="application/x-primavera-xer">
    <comment>Primavera project</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.xer"/>
  </mime-type>
</mime-info>

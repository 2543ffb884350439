<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pdncg-project">
    <comment>pdNCG Workbench project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="org.pdncg.Workbench"/>
    <glob pattern="*.pdncg"/>
  </mime-type>
</mime-info>

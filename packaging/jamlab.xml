<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-jamlab">
    <comment>jamlab scenario or lesson</comment>
    <sub-class-of type="text/plain"/>
    <icon name="jamlab"/>
    <!-- Other programs write RON too. A type of theirs has the usual weight of 50, and wins. -->
    <glob pattern="*.ron" weight="40"/>
  </mime-type>
</mime-info>

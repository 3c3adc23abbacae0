! The manual's name for ctrl_set.inc.
! Generated from the settings table: do not edit.
      include 'ctrl_set.inc'

! The Fortran units that the library shares with the user routines. Both write
! through the same buffers, which keeps their lines in order.
module saoi_kit_units
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: open_unit, write_line

  character(len=32) :: latest_path(0:99) = ''

contains

  ! Each checkpoint calls this again, to flush the unit. One that the user's routines have
  ! meanwhile closed, or given a file of their own, stays so.
  function open_unit(unit, path, length) result(status) bind(c, name='')
    integer(c_int), value :: unit, length
    character(kind=c_char), intent(in) :: path(length)
    integer(c_int) :: status
    integer :: ignored, holder
    logical :: is_open

    status = 0
    inquire (file=joined(path), number=holder, iostat=ignored)
    if (latest_path(unit) == joined(path) .and. holder /= unit) then
      inquire (unit, opened=is_open)
      if (is_open) flush (unit, iostat=status)
      return
    end if
    latest_path(unit) = joined(path)
    close (unit, iostat=ignored)
    open (unit, file=joined(path), position='append', iostat=status)
  end function

  ! The line is flushed, since a STOP or a crash in a user routine never comes back.
  function write_line(unit, text, length) result(status) bind(c, name='')
    integer(c_int), value :: unit, length
    character(kind=c_char), intent(in) :: text(length)
    integer(c_int) :: status

    write (unit, '(*(a))', iostat=status) text
    if (status == 0) flush (unit, iostat=status)
  end function

  pure function joined(characters) result(string)
    character(kind=c_char), intent(in) :: characters(:)
    character(len=size(characters)) :: string

    string = transfer(characters, string)
  end function

end module

! The main program of a legacy SAOi program, in fixed and free form.
! The library holds a compiled copy. Compile it yourself to make
! -ffpe-trap, or the sizes in your own size.h, take effect, or if
! another compiler built the library.
!
! The command line and the units belong to one compiler's run-time
! library. So all of the kit that uses them stands in this file.
      program saoi_main
      implicit none
      include 'size.h'
      integer sizes(6), status

      if (storage_size(status) /= 32) then
        write (0, '(a)') 'saoi: error: integers must have 4 bytes.'
        write (0, '(a)') 'Compile without -fdefault-integer-8, -i8'
        write (0, '(a)') 'and -finteger-4-integer-8.'
        call exit(3)
      end if
      sizes(1:2) = [nmax, mmax]
      sizes(3:6) = [size(iuser), size(luser), size(cuser), size(ruser)]
      call saoi_kit_start(sizes, status)
      call exit(status)
      end program

! Runs the routines with the arguments of the command line.
      subroutine saoi_kit_start(sizes, status)
      use, intrinsic :: iso_c_binding
      implicit none
      integer sizes(6), status, word, length
      type c_string
        character(kind=c_char, len=:), allocatable :: text
      end type
      type(c_string), allocatable, target :: words(:)
      type(c_ptr), allocatable :: starts(:)

      allocate (words(max(0, command_argument_count())))
      allocate (starts(size(words)))
      do word = 1, size(words)
        call get_command_argument(word, length=length)
        words(word)%text = repeat(c_null_char, length + 1)
        if (length > 0) then
          call get_command_argument(word, words(word)%text(:length))
        end if
        starts(word) = c_loc(words(word)%text)
      end do
      call saoi_kit_solve(sizes, size(starts), starts, status)
      end subroutine

! The library and the user routines write to a unit through the same
! buffer, which keeps their lines in order.
      function saoi_kit_open_unit(unit, path, length) bind(c)
      use, intrinsic :: iso_c_binding, only: c_char, c_int
      implicit none
      integer(c_int), value :: unit, length
      character(kind=c_char), intent(in) :: path(length)
      integer(c_int) saoi_kit_open_unit, status
      character(len=length) name

      name = transfer(path, name)
! A file that has filled the disk keeps its unit through a mere open.
      close (unit, iostat=status)
      open (unit, file=name, position='append', iostat=status)
      saoi_kit_open_unit = status
      end function

! The line is flushed, since a STOP or a crash in a user routine never
! comes back.
      function saoi_kit_write_line(unit, text, length) bind(c)
      use, intrinsic :: iso_c_binding, only: c_char, c_int
      implicit none
      integer(c_int), value :: unit, length
      character(kind=c_char), intent(in) :: text(length)
      integer(c_int) saoi_kit_write_line, status

      write (unit, '(*(a))', iostat=status) text
      if (status == 0) flush (unit, iostat=status)
      saoi_kit_write_line = status
      end function

! The user routines may have closed the unit.
      subroutine saoi_kit_flush_unit(unit) bind(c)
      use, intrinsic :: iso_c_binding, only: c_int
      implicit none
      integer(c_int), value :: unit
      integer ignored
      logical is_open

      inquire (unit, opened=is_open)
      if (is_open) flush (unit, iostat=ignored)
      end subroutine

! The main program of a legacy SAOi program, in fixed and free form.
! The library holds a compiled copy. Compile it yourself to make
! -ffpe-trap, or the sizes in your own size.h, take effect.
      program saoi_main
      implicit none
      include 'size.h'
      interface
        subroutine saoi_legacy_run() bind(c)
        end subroutine
      end interface
      integer sizes(6), status

      if (storage_size(status) /= 32) then
        write (0, '(a)') 'saoi: error: integers must have 4 bytes.'
        write (0, '(a)') 'Compile without -fdefault-integer-8'
        write (0, '(a)') 'and without -finteger-4-integer-8.'
        call exit(3)
      end if
      sizes(1:2) = [nmax, mmax]
      sizes(3:6) = [size(iuser), size(luser), size(cuser), size(ruser)]
      call saoi_kit_drive(saoi_legacy_run, sizes, status)
      call exit(status)
      end program

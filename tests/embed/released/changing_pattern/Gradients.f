! Only a positive variable has an entry in its row.
      subroutine SAOi_grads (n, m, ni, ne, x, gf, gc, nnz, Acol, Aptr,
     &                       iuser, luser, cuser, ruser, eqn, lin,
     &                       ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne, nnz, Acol(*), Aptr(*)
      logical eqn(*), lin(*)
      double precision x(n), gf(n), gc(*)
      integer i, j

      nnz = 0
      do j = 1, m
        gf(4*j - 3:4*j) = 2*(x(4*j - 3:4*j) - [3, -1, 4, -2])
        Aptr(j) = nnz + 1
        do i = 4*j - 3, 4*j
          if (x(i) .gt. 0) then
            nnz = nnz + 1
            gc(nnz) = 2*x(i)
            Acol(nnz) = i
          end if
        end do
      end do
      Aptr(m + 1) = nnz + 1
      end

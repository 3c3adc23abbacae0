      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser,
     &                       cuser, ruser, eqn, lin, ictrl, lctrl,
     &                       rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne
      logical eqn(*), lin(*)
      double precision x(n), f, c(m)
      double precision weight
      integer i

      f = sum(x)
      c(1) = 0
      do i = 1, n
        c(1) = c(1) + weight(i, n)/x(i)**3
      end do
      c(1) = n*(c(1) - 1)
      end

! The share of segment i in the deflection of the tip.
      double precision function weight(i, n)
      implicit none
      integer i, n
      double precision k

      k = n - i + 1
      weight = (3*k**2 - 3*k + 1)*(5d0/n)**3
      end

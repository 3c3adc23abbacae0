      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser,
     &                       cuser, ruser, eqn, lin, ictrl, lctrl,
     &                       rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      integer n, m, ni, ne
      logical eqn(*), lin(*)
      double precision x(n), f, c(m)
      double precision length, b, h, arm, stress, sag
      integer i

      length = 1000d0/n
      f = 0
      c(m) = -1
      do i = 1, n, 2
        b = x(i)
        h = x(i + 1)
        arm = 500 - (i/2)*length
        stress = 3d5*arm/(14000*b*h**2)
        sag = (arm**3 - (arm - length)**3)/(250*b*h**3)
        f = f + length*b*h
        c(i) = stress - 1
        c(i + 1) = h - 20*b
        c(m) = c(m) + sag
      end do
      end

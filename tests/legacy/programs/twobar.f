c The two-bar truss as old programs are written: fixed form, implicit
c typing, and no more declarations than the compiler insists on.
      subroutine SAOi_init (n, ni, ne, x, xl, xu, ictrl, lctrl, rctrl,
     &   cctrl, iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
      implicit double precision (a-h, o-z)
      include 'ctrl.h'
      logical eqn(*), lin(*)
      dimension x(*), xl(*), xu(*), shift(*)
      include 'ctrl_get.inc'
      cname1 = '2-BAR-DEFAULT'
      n = 2
      ni = 2
      x(1) = 1.5d0
      x(2) = 0.5d0
      xl(1) = 0.2d0
      xl(2) = 0.1d0
      xu(1) = 4.0d0
      xu(2) = 1.6d0
      include 'ctrl_set.inc'
      end
c
      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser, cuser,
     &   ruser, eqn, lin, ictrl, lctrl, rctrl, cctrl)
      implicit double precision (a-h, o-z)
      include 'ctrl.h'
      logical eqn(*), lin(*)
      dimension x(n), c(m)
      t = dsqrt(1.d0 + x(2)**2)
      f = x(1)*t
      c(1) = 0.124d0*t*(8.d0/x(1) + 1.d0/(x(1)*x(2))) - 1.d0
      c(2) = 0.124d0*t*(8.d0/x(1) - 1.d0/(x(1)*x(2))) - 1.d0
      end

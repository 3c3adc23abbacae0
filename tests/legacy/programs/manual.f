c The five-segment cantilever in the argument order of the manual.
      subroutine SAOi_init (n, ni, ne, x, x_lower, x_upper, ictrl,
     &   lctrl, rctrl, iuser, luser, cuser, ruser, nnz, eqn, lin)
      implicit none
      include 'ctrl.h'
      logical eqn(*), lin(*)
      integer n, ni, ne, nnz
      double precision x(*), x_lower(*), x_upper(*)
      cctrl = ' '
      include 'ctrl_get.inc'
      n = 5
      ni = 1
      x(1:n) = 5
      x_lower(1:n) = 1
      x_upper(1:n) = 10
      ruser(1:5) = [61, 37, 19, 7, 1]
      cuser(1) = 'passed on'
      approx_f = 4
      approx_c = 4
      include 'ctrl_set.f'
      end
c
      subroutine SAOi_funcs (n, x, ni, ne, f, c, iuser, luser, cuser,
     &   ruser, eqn, lin, ictrl, lctrl, rctrl, cctrl)
      implicit none
      include 'ctrl.h'
      logical eqn(*), lin(*)
      integer n, ni, ne
      double precision x(n), f, c(ni)
      f = 0.0624d0*sum(x)
      c(1) = sum(ruser(1:5)/x**3) - 1
      end
c
      subroutine SAOi_grads (n, x, ni, ne, gf, gc, nnz, Acol, Aptr,
     &   iuser, luser, cuser, ruser, eqn, lin, ictrl, lctrl, rctrl,
     &   cctrl)
      implicit none
      include 'ctrl.h'
      logical eqn(*), lin(*)
      integer n, ni, ne, nnz, Acol(*), Aptr(*)
      double precision x(n), gf(n), gc(ni, *)
      if (nnz .ne. n*ni .or. cuser(1) .ne. 'passed on') stop 9
      gf = 0.0624d0
      gc(1, 1:n) = -3*ruser(1:5)/x**4
      end

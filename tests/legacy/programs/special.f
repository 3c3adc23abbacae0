c Records what it is given, on the unit that is open for it.
      subroutine SAOi_special (n, m, ne, x, f, c, h, iuser, luser,
     &   cuser, ruser, eqn, lin, ictrl, lctrl, rctrl, cctrl, xlo, xup,
     &   loop, finish, rkkt, viol, nactlo, nacthi, nactc, dxc, dxi, t)
      implicit double precision (a-h, o-z)
      include 'ctrl.h'
      logical eqn(*), lin(*), finish
      dimension x(n), c(m), h(*), xlo(n), xup(n)
      write (15, '(i3, l2, 3i2, 11es16.8)') loop, finish, nactlo,
     &   nacthi, nactc, f, viol, rkkt, dxc, dxi, x, c(1), xlo(1), xup(2)
      end

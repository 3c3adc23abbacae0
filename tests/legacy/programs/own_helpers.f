c A user's own filter1 and reset_conv, and a SAOi_special with the
c shorter argument list of older versions.
      subroutine filter1 ()
      print '(a)', 'own filter1'
      end
c
      subroutine reset_conv ()
      print '(a)', 'own reset_conv'
      end
c
      subroutine SAOi_special (n, m, ne, x, f, c, h, iuser, luser,
     &   cuser, ruser, eqn, lin, ictrl, lctrl, rctrl, cctrl, xlo, xup,
     &   loop, finish, rkkt, viol, nactlo, nacthi, nactc)
      implicit double precision (a-h, o-z)
      include 'ctrl.h'
      logical finish
      if (finish) call filter1 ()
      if (finish) call reset_conv ()
      end

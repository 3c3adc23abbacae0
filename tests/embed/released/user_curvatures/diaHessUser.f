! The second derivatives: acurvn of the objective, bcurvn of the
! constraints. A name that ends in _h belongs to the previous iterate.
      subroutine diaHessUser (n, m, ne, acurv, bcurv, ccurv, f, c, h,
     &                        x, x_h, x_h2, gf, gc, gh, gf_h, gc_h,
     &                        gh_h, acurvn, bcurvn, ccurvn, ictrl,
     &                        lctrl, rctrl, cctrl, outerloop, iuser,
     &                        luser, cuser, ruser, shift)
      implicit none
      include 'ctrl.h'
      integer n, m, ne, outerloop
      double precision acurv, bcurv(*), ccurv(*), f, c(m), h(*)
      double precision x(n), x_h(n), x_h2(n), gf(n), gc(m, n), gh(*)
      double precision gf_h(n), gc_h(m, n), gh_h(*), shift(n)
      double precision acurvn(n), bcurvn(m, n), ccurvn(*)

      acurvn = [2, 2, 4, 2]
      bcurvn(1, :) = [2, 2, 2, 2]
      bcurvn(2, :) = [2, 4, 2, 4]
      bcurvn(3, :) = [4, 2, 2, 0]
      end

! Curvatures from the previous iterate, as approx = 2 forms them. The routine also
! checks its count of calls, x_h2, and that acurvn keeps its values.
subroutine diaHessUser(n, m, ne, acurv, bcurv, ccurv, f, c, h, x, x_h, x_h2, gf, gc, gh, &
                       gf_h, gc_h, gh_h, acurvn, bcurvn, ccurvn, ictrl, lctrl, rctrl, cctrl, &
                       outerloop, iuser, luser, cuser, ruser, shift)
  implicit none
  include 'ctrl.h'
  integer :: n, m, ne, outerloop, j
  double precision :: acurv(n), bcurv(m, n), ccurv(*), f, c(m), h(*), x(n), x_h(n), x_h2(n)
  double precision :: gf(n), gc(m, n), gh(*), gf_h(n), gc_h(m, n), gh_h(*), shift(n)
  double precision :: acurvn(n), bcurvn(m, n), ccurvn(*), d(n)
  include 'ctrl_get.inc'

  acurv = 0
  bcurv = 0
  if (outerloop /= iuser(2) .or. abs(acurvn(1) - ruser(1)) > 0) stop 9
  if (outerloop >= 2 .and. abs(x_h2(1) - ruser(2)) > 0) stop 9
  if (outerloop == 0) then
    acurvn = 1
    bcurvn = 1
  else
    d = (x_h - x)/max(1d-10, sum((x_h - x)**2))
    acurvn = max(atol1, dot_product(gf_h - gf, d))
    do j = 1, m
      bcurvn(j, :) = max(btol1, dot_product(gc_h(j, :) - gc(j, :), d))
    end do
  end if
  iuser(2) = iuser(2) + 1
  ruser(1:2) = [acurvn(1), x_h(1)]
end subroutine

c Uses the ends of the user arrays of its own size.h, and tests the
c marks as the original ctrl_get.inc does.
      subroutine SAOi_init (n, ni, ne, x, xl, xu, ictrl, lctrl, rctrl,
     &   cctrl, iuser, luser, cuser, ruser, nnz, nnzh, eqn, lin, shift)
      implicit double precision (a-h, o-z)
      include 'ctrl.h'
      dimension x(*), xl(*), xu(*)
      logical marked
      n = 1
      xl(1) = -5
      xu(1) = 5
      lctrl(3) = .true.
      print *, 'blocks', marked(ictrl(50), lctrl(48), rctrl(50),
     &   cctrl(50))
      print *, 'arrays', marked(iuser(imax), luser(lmax - 2),
     &   ruser(rmax), cuser(cmax))
      print *, 'blank', iuser(1), luser(1), cuser(cmax - 1)
      iuser(1:imax - 1) = 2
      luser(1:lmax - 3) = .true.
      cuser(1:cmax - 1) = 'text'
      ruser(1:rmax - 1) = 0.5d0
      end
c
      logical function marked (i, l, r, c)
      logical l(3)
      double precision r
      character*24 c
      marked = i .eq. 123456789 .and. l(1) .and. .not. l(2) .and. l(3)
     &   .and. abs(r - 123456789.d0) .le. 0
     &   .and. c .eq. '0a1b2c3d4e5f6g7h8i9j10kX'
      end
c
      subroutine SAOi_funcs (n, m, ni, ne, x, f, c, iuser, luser, cuser,
     &   ruser, eqn, lin, ictrl, lctrl, rctrl, cctrl)
      implicit double precision (a-h, o-z)
      include 'ctrl.h'
      dimension x(n)
      if (.not. luser(lmax - 3) .or. cuser(cmax - 1) .ne. 'text') stop 9
      f = (x(1) - iuser(imax - 1))**2 + ruser(rmax - 1)
      end

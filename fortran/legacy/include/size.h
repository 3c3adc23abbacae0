! The largest problem, and the user arrays. To enlarge them, copy this
! file beside your routines and edit the copy.
      integer nmax, mmax, imax, lmax, cmax, rmax
      parameter (nmax = 10000000, mmax = 10000000)
      parameter (imax = 50, lmax = 50, cmax = 50, rmax = 50)
      integer iuser(imax)
      logical luser(lmax)
      character(len=24) cuser(cmax)
      double precision ruser(rmax)

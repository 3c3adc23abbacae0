! Prints the library's filter1 of a 4 by 3 grid.
program filter
  implicit none
  double precision :: x(12), dc(12), dcold(12)
  integer :: e

  x = [(0.05d0*e, e=1, 12)]
  dcold = [(-1d0*e**2, e=1, 12)]
  call filter1(4, 3, 2.2d0, x, dc, dcold, 12)
  call reset_conv()
  print '(es25.16)', dc
end program

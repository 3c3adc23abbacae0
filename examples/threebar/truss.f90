! The three-bar truss of the tutorial, in N, mm and kg.
module truss
  implicit none
  double precision, parameter :: root2 = sqrt(2d0)
  double precision, parameter :: height = 1000, load = 1d5, allowed = 100, density = 7.85d-6
  double precision, parameter :: mass_per_area(2) = density*height*[2*root2, 1d0]
contains
  ! The size of the stress in each bar, from the joint's two displacements.
  pure function stresses(sway, sag)
    double precision, intent(in) :: sway, sag
    double precision :: stresses(3)
    stresses = [(sway + sag)/2, sag, (sway - sag)/2]
  end function
end module

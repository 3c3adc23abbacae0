! Linear finite element analysis of a small aluminium truss, in inches, kips and pounds.
module truss
  implicit none
  double precision, parameter :: young = 1d4, density = 0.1d0

  ! The model. A bar's area is the design variable of its group; its elongation is
  ! dot_product(direction(:, bar), displacement).
  double precision, allocatable :: direction(:, :), length(:), load(:, :)
  integer, allocatable :: group(:)
  double precision, allocatable :: most_tension(:), most_compression(:)
  double precision :: most_displacement

  ! The latest analysis, a column for each load case, and the stiffness matrix's Cholesky factor.
  double precision, allocatable :: displacement(:, :), stress(:, :), factor(:, :)

contains

  ! Nodes 1 to free can move; the others are supports.
  subroutine connect(nodes, bars, free)
    double precision, intent(in) :: nodes(:, :)
    integer, intent(in) :: bars(:, :), free
    double precision :: axis(size(nodes, 1)), pull(size(nodes, 1), size(nodes, 2))
    integer :: bar

    allocate (direction(size(axis)*free, size(bars, 2)), length(size(bars, 2)))
    allocate (factor(size(direction, 1), size(direction, 1)))
    do bar = 1, size(bars, 2)
      axis = nodes(:, bars(2, bar)) - nodes(:, bars(1, bar))
      length(bar) = norm2(axis)
      pull = 0
      pull(:, bars(1, bar)) = -axis/length(bar)
      pull(:, bars(2, bar)) = axis/length(bar)
      direction(:, bar) = [pull(:, :free)]
    end do
  end subroutine

  subroutine analyse(area)
    double precision, intent(in) :: area(:)
    integer :: j

    ! Each column of the stiffness matrix is assembled, then factored.
    do j = 1, size(factor, 1)
      factor(:, j) = matmul(direction, direction(j, :)*young*area(group)/length)
      factor(j:, j) = factor(j:, j) - matmul(factor(j:, :j - 1), factor(j, :j - 1))
      factor(j:, j) = factor(j:, j)/sqrt(factor(j, j))
    end do
    displacement = solved(load)
    stress = stress_from(displacement)
  end subroutine

  ! The displacements under these forces, from the factor of the latest analysis.
  function solved(forces) result(u)
    double precision, intent(in) :: forces(:, :)
    double precision :: u(size(forces, 1), size(forces, 2))
    integer :: j

    do j = 1, size(u, 1)
      u(j, :) = (forces(j, :) - matmul(factor(j, :j - 1), u(:j - 1, :)))/factor(j, j)
    end do
    do j = size(u, 1), 1, -1
      u(j, :) = (u(j, :) - matmul(factor(j + 1:, j), u(j + 1:, :)))/factor(j, j)
    end do
  end function

  function stress_from(u) result(sigma)
    double precision, intent(in) :: u(:, :)
    double precision :: sigma(size(length), size(u, 2))

    sigma = spread(young/length, 2, size(u, 2))*matmul(transpose(direction), u)
  end function

  ! Every stress and displacement over its limit, in both directions. It is linear in u.
  function utilisation(u) result(ratios)
    double precision, intent(in) :: u(:, :)
    double precision :: ratios(2*size(u) + 2*size(length)*size(u, 2))
    double precision :: sigma(size(length), size(u, 2))

    sigma = stress_from(u)
    ratios = [sigma/spread(most_tension(group), 2, size(u, 2)), &
              -sigma/spread(most_compression(group), 2, size(u, 2)), &
              u/most_displacement, -u/most_displacement]
  end function

  ! The classic ten-bar cantilever: two bays of 360 in, with 100 kips on each lower node.
  subroutine build_ten_bars()
    integer :: bar

    call connect(360*dble(reshape([2, 1, 2, 0, 1, 1, 1, 0, 0, 1, 0, 0], [2, 6])), &
                 reshape([5, 3, 3, 1, 6, 4, 4, 2, 3, 4, 1, 2, 5, 4, 6, 3, 3, 2, 4, 1], [2, 10]), 4)
    load = reshape([0, 0, 0, -100, 0, 0, 0, -100], [8, 1])
    group = [(bar, bar=1, 10)]
    most_tension = spread(25, 1, 10)
    most_compression = most_tension
  end subroutine

end module

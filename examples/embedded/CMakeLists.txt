# cmake -S . -B build -DCMAKE_PREFIX_PATH=<prefix of saoi> [-Dsaoi_USE_STATIC_LIBS=ON]
cmake_minimum_required(VERSION 3.13)
project(saoi_examples C CXX Fortran)

set(CMAKE_CXX_STANDARD 17)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(saoi REQUIRED)
add_executable(twobar twobar.c)
target_link_libraries(twobar saoi::saoi m)

add_executable(hs71 hs71.cpp)
add_executable(cantilever cantilever.f90)
add_executable(mbb topology/mbb.cpp)
add_executable(inverter topology/inverter.cpp)
foreach(example hs71 cantilever mbb inverter)
  target_link_libraries(${example} saoi::saoi)
endforeach()

find_package(MPI COMPONENTS C)
if(MPI_FOUND)
  add_executable(beam mpi/beam.c)
  target_link_libraries(beam saoi::saoi MPI::MPI_C m)
endif()

# The Fortran module, and the files by which pkg-config and CMake find the library.

MODULE := $(BUILD)/fortran
TEST_TOOLS += g++ cmake valgrind mpicc mpirun

comma := ,
# The run path lets a program find the shared library under any prefix.
LINK_SHARED := -Wl$(comma)-rpath$(comma)$${libdir} -lsaoi
LINK_STATIC := -lsaoi-static $(STATIC_LIBS)

# $(call describe,template in packaging/,file under the prefix,further sed arguments)
describe = $(call fill,packaging/$(1).in,"$(ROOT)/$(2).new",$(3)) && mv "$(ROOT)/$(2).new" "$(ROOT)/$(2)"

.PHONY: install-embed
all: $(MODULE)/libsaoi-fortran.a
install: install-embed

install-embed: $(MODULE)/libsaoi-fortran.a install-library
	@$(call put,$(MODULE)/libsaoi-fortran.a,lib)
	@$(call put,$(MODULE)/saoi.mod,include/saoi/fortran)
	@$(call put,fortran/saoi.f90 fortran/saoi_mpi.f90,share/saoi)
	@install -d "$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/cmake/saoi"
	@$(call describe,saoi.pc,lib/pkgconfig/saoi.pc,-e 's|@NAME@|saoi|' -e 's|@LINK@|$(LINK_SHARED)|')
	@$(call describe,saoi.pc,lib/pkgconfig/saoi-static.pc,-e 's|@NAME@|saoi-static|' -e 's|@LINK@|$(LINK_STATIC)|')
	@$(call describe,saoiConfig.cmake,lib/cmake/saoi/saoiConfig.cmake,-e 's|@SONAME@|$(SONAME)|')
	@$(call describe,saoiConfigVersion.cmake,lib/cmake/saoi/saoiConfigVersion.cmake)

$(MODULE)/libsaoi-fortran.a: fortran/saoi.f90 | compiler
	@mkdir -p $(@D)
	@$(FC) -O2 -fPIC -frecursive -Wall -Wextra $(if $(WERROR),-Werror) -J$(@D) -c $< -o $(@D)/saoi.o
	@rm -f $@ && $(AR) rcs $@ $(@D)/saoi.o

# The Fortran module, and the files by which pkg-config and CMake find the library.

MODULE := $(BUILD)/fortran
TEST_TOOLS += g++ cmake valgrind mpicc mpirun

comma := ,
# The run path lets a program find the shared library under any prefix.
LINK_SHARED := $(if $(filter coff,$(OBJECT_FORMAT)),,-Wl$(comma)-rpath$(comma)$${libdir} )-lsaoi
LINK_STATIC := -lsaoi-static $(STATIC_LIBS)

# $(call describe,template in packaging/,file under the prefix,further sed arguments)
describe = $(call fill,packaging/$(1).in,"$(ROOT)/$(2).new",$(3)) && mv "$(ROOT)/$(2).new" "$(ROOT)/$(2)"

.PHONY: install-embed
all: $(MODULE)/libsaoi-fortran.a
install: install-embed

install-embed: $(MODULE)/libsaoi-fortran.a install-library
	@$(call put,$(MODULE)/libsaoi-fortran.a,$(LIB))
	@$(call put,$(MODULE)/saoi.mod,include/saoi/fortran)
	@$(call put,fortran/saoi.f90 fortran/saoi_mpi.f90,share/saoi)
	@install -d "$(ROOT)/$(LIB)/pkgconfig" "$(ROOT)/$(LIB)/cmake/saoi"
	@$(call describe,saoi.pc,$(LIB)/pkgconfig/saoi.pc,-e 's|@NAME@|saoi|' -e 's|@LINK@|$(LINK_SHARED)|')
	@$(call describe,saoi.pc,$(LIB)/pkgconfig/saoi-static.pc,-e 's|@NAME@|saoi-static|' -e 's|@LINK@|$(LINK_STATIC)|')
	@$(call describe,saoiConfig.cmake,$(LIB)/cmake/saoi/saoiConfig.cmake,-e 's|@SONAME@|$(SONAME)|' \
		-e 's|@SHARED_FOLDER@|$(SHARED_FOLDER)|' -e "s|@UP@|$$(echo $(LIB) | sed 's|[^/][^/]*|..|g')|")
	@$(call describe,saoiConfigVersion.cmake,$(LIB)/cmake/saoi/saoiConfigVersion.cmake)

$(MODULE)/libsaoi-fortran.a: fortran/saoi.f90 $(COMPILER_USED)
	@mkdir -p $(@D)
	@$(FC) $(FORTRAN_FLAGS) $(REENTRANT) -J$(@D) -c $< -o $(@D)/saoi.o
	@rm -f $@ && $(AR) rcs $@ $(@D)/saoi.o

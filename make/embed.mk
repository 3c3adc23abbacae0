# The Fortran module, and the files by which pkg-config and CMake find the library.

MODULE := $(BUILD)/fortran
TEST_TOOLS += g++ cmake valgrind mpicc mpirun

comma := ,
# The run path lets a program find the shared library under any prefix.
LINK_SHARED := $(if $(filter coff,$(OBJECT_FORMAT)),,-Wl$(comma)-rpath$(comma)$${libdir} )-lsaoi
LINK_STATIC := -lsaoi-static $(STATIC_LIBS)

# The word after @MODULE@ in a template names the archive of the module, and goes if there is none.
WITH_MODULE := $(if $(HAS_FORTRAN),-e 's|@MODULE@||',-e 's|@MODULE@[^ ;]*[ ;]||')

# $(call describe,template in packaging/,file under the prefix,further sed arguments)
describe = $(call fill,packaging/$(1).in,"$(ROOT)/$(2).new",$(WITH_MODULE) $(3)) && mv "$(ROOT)/$(2).new" "$(ROOT)/$(2)"

.PHONY: install-embed install-module
all: $(if $(FC),$(MODULE)/libsaoi-fortran.a)
install: install-embed

install-module: $(MODULE)/libsaoi-fortran.a
	@$(call put,$(MODULE)/libsaoi-fortran.a,$(LIB))
	@$(call put,$(MODULE)/saoi.mod,include/saoi/fortran)

install-embed: $(if $(HAS_FORTRAN),install-module) install-library
ifeq ($(HAS_FORTRAN),)
	@echo "There is no Fortran compiler, so the Fortran module and the link kit are left out. FC=gfortran adds them." >&2
endif
	@# CMake refuses a target whose include folder is missing.
	@install -d "$(ROOT)/include/saoi/fortran"
	@$(call put,fortran/saoi.f90 fortran/saoi_mpi.f90,share/saoi)
	@install -d "$(ROOT)/$(LIB)/pkgconfig" "$(ROOT)/$(LIB)/cmake/saoi"
	@$(call describe,saoi.pc,$(LIB)/pkgconfig/saoi.pc,-e 's|@NAME@|saoi|' -e 's|@LINK@|$(LINK_SHARED)|')
	@$(call describe,saoi.pc,$(LIB)/pkgconfig/saoi-static.pc,-e 's|@NAME@|saoi-static|' -e 's|@LINK@|$(LINK_STATIC)|')
	@$(call describe,saoiConfig.cmake,$(LIB)/cmake/saoi/saoiConfig.cmake,-e 's|@SONAME@|$(SONAME)|' \
		-e 's|@SHARED_FOLDER@|$(SHARED_FOLDER)|' -e "s|@UP@|$$(echo $(LIB) | sed 's|[^/][^/]*|..|g')|")
	@$(call describe,saoiConfigVersion.cmake,$(LIB)/cmake/saoi/saoiConfigVersion.cmake)

$(MODULE)/libsaoi-fortran.a: fortran/saoi.f90 $(COMPILER_USED)
	@mkdir -p $(@D)
	@$(FC) $(FORTRAN_FLAGS) $(REENTRANT) $(MODULE_FLAG)$(@D) -c $< -o $(@D)/saoi.o
	@rm -f $@ && $(AR) rcs $@ $(@D)/saoi.o

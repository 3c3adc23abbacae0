        !COMPILER-GENERATED INTERFACE MODULE: Fri Jan  1 05:42:37 2027
        ! This source file is for reference only and may not completely
        ! represent the generated interface used by the compiler.
        MODULE SAOI_KIT_FLUSH_UNIT__genmod
          INTERFACE 
            SUBROUTINE SAOI_KIT_FLUSH_UNIT(UNIT) BIND(C, NAME = '       &
     &saoi_kit_flush_unit')
              INTEGER(KIND=4) ,VALUE :: UNIT
            END SUBROUTINE SAOI_KIT_FLUSH_UNIT
          END INTERFACE 
        END MODULE SAOI_KIT_FLUSH_UNIT__genmod

        !COMPILER-GENERATED INTERFACE MODULE: Fri Jan  1 05:42:37 2027
        ! This source file is for reference only and may not completely
        ! represent the generated interface used by the compiler.
        MODULE SAOI_KIT_START__genmod
          INTERFACE 
            SUBROUTINE SAOI_KIT_START(SIZES,STATUS)
              INTEGER(KIND=4) :: SIZES(6)
              INTEGER(KIND=4) :: STATUS
            END SUBROUTINE SAOI_KIT_START
          END INTERFACE 
        END MODULE SAOI_KIT_START__genmod

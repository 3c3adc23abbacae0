        !COMPILER-GENERATED INTERFACE MODULE: Fri Jan  1 05:42:37 2027
        ! This source file is for reference only and may not completely
        ! represent the generated interface used by the compiler.
        MODULE SAOI_KIT_WRITE_LINE__genmod
          INTERFACE 
            FUNCTION SAOI_KIT_WRITE_LINE(UNIT,TEXT,LENGTH)              &
     & BIND(C, NAME = 'saoi_kit_write_line')
              INTEGER(KIND=4) ,VALUE :: LENGTH
              INTEGER(KIND=4) ,VALUE :: UNIT
              CHARACTER(LEN=1), INTENT(IN) :: TEXT(LENGTH)
              INTEGER(KIND=4) :: SAOI_KIT_WRITE_LINE
            END FUNCTION SAOI_KIT_WRITE_LINE
          END INTERFACE 
        END MODULE SAOI_KIT_WRITE_LINE__genmod

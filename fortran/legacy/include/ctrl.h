! The control blocks, and a scalar for each setting.
! Generated from the settings table: do not edit.
      include 'size.h'
      integer nictrl, nlctrl, nrctrl, ncctrl
      parameter (nictrl = 50, nlctrl = 50, nrctrl = 50, ncctrl = 50)
      integer ictrl(nictrl)
      logical lctrl(nlctrl)
      double precision rctrl(nrctrl)
      character(len=24) cctrl(ncctrl)
      integer approx_f
      integer approx_c
      integer force_converge
      integer subsolver
      integer outermax
      integer innermax
      integer ksubmax
      integer itglobalmax
      integer iprint
      integer iaggressive
      integer structure
      integer nprob
      integer ifalk
      integer iwolfe
      integer n_lbfgs
      integer cplex_method
      integer cplex_feas
      integer alg_unconstr
      integer sph_dia_hess
      integer current_mode_num
      integer QPform_A
      integer QPform_H
      logical convex
      logical random_start
      logical finite_diff
      logical check_grad
      logical conservative
      logical trust_region
      logical unconstrained
      logical use_active_set
      logical allow_f
      logical allow_c
      logical classic_conserv
      logical classic_trust
      logical slack
      logical relax
      logical multimodal
      logical debug
      logical special
      logical calc_kkt
      logical strict_struct
      logical mayStop
      logical mayReturn
      logical GetFinDiffGradHessDense
      logical FormHessSparse
      logical ResetDualVars
      double precision big
      double precision xtol
      double precision ftol
      double precision feaslim
      double precision deltx
      double precision ci_slack
      double precision di_slack
      double precision actlim
      double precision tlimit
      double precision xtol_inf
      double precision rho_l_min
      double precision rho_l_max
      double precision biglam
      double precision kkt_tol
      double precision sfracmin
      double precision atol1
      double precision btol1
      double precision fapriori
      double precision atol2
      double precision btol2
      double precision filter_hi
      double precision pen1
      double precision pen2
      double precision dummy1
      double precision ymax
      double precision mma_lo
      double precision mma_hi
      double precision ptarget
      double precision tol_bayes
      double precision dml_infinity
      double precision rangemax
      double precision ztol
      double precision kkt_min
      double precision drand0
      double precision priv1
      double precision DualTrustRadius
      double precision shift_tol
      double precision deltxH
      character(len=24) cname1
      character(len=24) cname2

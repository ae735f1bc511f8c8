/* The containers. Each is defined in the file of its name. */
#pragma once

#include "model/interfaces/fx-format.h"

/* Sectors. */
extern const FxFormat fx_format_edsk;
extern const FxFormat fx_format_dsk;
extern const FxFormat fx_format_agat_dsk;
extern const FxFormat fx_format_do;
extern const FxFormat fx_format_po;
extern const FxFormat fx_format_d13;
extern const FxFormat fx_format_dc42;
extern const FxFormat fx_format_imd;
extern const FxFormat fx_format_td0;
extern const FxFormat fx_format_raw;
extern const FxFormat fx_format_st;
extern const FxFormat fx_format_msa;
extern const FxFormat fx_format_stx;
extern const FxFormat fx_format_adf;
extern const FxFormat fx_format_fds;
extern const FxFormat fx_format_qd;
extern const FxFormat fx_format_d64;
extern const FxFormat fx_format_nsi;
extern const FxFormat fx_format_rx02;
extern const FxFormat fx_format_d88;
extern const FxFormat fx_format_psi;
extern const FxFormat fx_format_rke;
extern const FxFormat fx_format_simh_rk8e;
extern const FxFormat fx_format_simh_rk11d;

/* Cells. */
extern const FxFormat fx_format_hfe;
extern const FxFormat fx_format_hfe3;
extern const FxFormat fx_format_ipf;
extern const FxFormat fx_format_aim;
extern const FxFormat fx_format_g64;
extern const FxFormat fx_format_dmk;
extern const FxFormat fx_format_86f;
extern const FxFormat fx_format_pri;
extern const FxFormat fx_format_nim;
extern const FxFormat fx_format_woz;
extern const FxFormat fx_format_woz1;
extern const FxFormat fx_format_moof;
extern const FxFormat fx_format_nib;

/* Flux. */
extern const FxFormat fx_format_scp;
extern const FxFormat fx_format_kryoflux;
extern const FxFormat fx_format_mfi;
extern const FxFormat fx_format_mfi_old;
extern const FxFormat fx_format_a2r;
extern const FxFormat fx_format_csv;
extern const FxFormat fx_format_sigrok;

/* Archives. */
extern const FxArchive fx_archive_gzip;
extern const FxArchive fx_archive_zip;

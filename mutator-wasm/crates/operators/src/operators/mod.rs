//! One file for each operator, and a few for what some of them share.

mod accessors;
mod amr;
mod aod;
mod aoi;
mod aor;
mod bbr;
mod calls;
mod cbe;
mod cbr;
mod cir;
mod cod;
mod coi;
mod cor;
mod cus;
mod dcr;
mod effects;
mod evr;
mod far;
mod lbi;
mod lod;
mod loi;
mod lor;
mod lsr;
mod lvr;
mod map;
mod mcr;
mod mmr;
mod mnr;
mod mrr;
mod mvr;
mod odl;
mod prv;
mod ror;
mod sar;
mod sdl;
mod sld;
mod sor;
mod sws;
mod swv;
mod tar;
mod thd;
mod thi;
mod updates;
mod vanishing;
mod vdl;
mod ver;

use crate::operator::Operator;

pub(crate) const ALL: [&Operator; 41] = [
    &aor::AOR,
    &ror::ROR,
    &cor::COR,
    &lor::LOR,
    &sor::SOR,
    &bbr::BBR,
    &aoi::AOI,
    &coi::COI,
    &loi::LOI,
    &aod::AOD,
    &cod::COD,
    &lod::LOD,
    &lvr::LVR,
    &evr::EVR,
    &ver::VER,
    &lsr::LSR,
    &lbi::LBI,
    &mrr::MRR,
    &map::MAP,
    &mnr::MNR,
    &mcr::MCR,
    &mvr::MVR,
    &sar::SAR,
    &cir::CIR,
    &cbr::CBR,
    &cbe::CBE,
    &tar::TAR,
    &dcr::DCR,
    &far::FAR,
    &sdl::SDL,
    &vdl::VDL,
    &sld::SLD,
    &odl::ODL,
    &thi::THI,
    &thd::THD,
    &amr::AMR,
    &mmr::MMR,
    &prv::PRV,
    &sws::SWS,
    &swv::SWV,
    &cus::CUS,
];

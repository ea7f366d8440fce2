//! The table of projection methods. To add one, write its file and give it a row.

mod albers;
mod american_polyconic;
mod azimuthal_equidistant;
mod cassini;
mod colombia_urban;
mod equal_earth;
mod equidistant_cylindrical;
mod guam;
mod hotine;
mod krovak;
mod laborde;
mod lambert_azimuthal;
mod lambert_conic;
mod mercator;
mod oblique_stereographic;
mod polar_stereographic;
mod transverse_mercator;

pub use oblique_stereographic::ObliqueStereographic;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub use transverse_mercator::TransverseMercator;

use super::definition::Method;

/// Makes a named `Method` of each row, and the list of them all.
macro_rules! methods {
    ($($constant:ident = $name:literal, $formulas:path, proj: $proj:expr, wkt: $wkt:expr;)*) => {
        $(
            #[doc = concat!("The method that is stored as `", $name, "`.")]
            pub static $constant: Method = Method { name: $name, formulas: &$formulas, proj: &$proj, wkt: &$wkt };
        )*

        /// Every method.
        pub static ALL: &[&Method] = &[$(&$constant),*];
    };
}

methods! {
    ALBERS = "albers_equal_area", albers::FORMULAS,
        proj: ["aea"],
        wkt: ["albersequalarea", "albersconicequalarea", "albers"];
    AMERICAN_POLYCONIC = "american_polyconic", american_polyconic::FORMULAS,
        proj: ["poly"],
        wkt: ["americanpolyconic", "polyconic"];
    AZIMUTHAL_EQUIDISTANT = "azimuthal_equidistant", azimuthal_equidistant::FORMULAS,
        proj: ["aeqd"],
        wkt: ["azimuthalequidistant"];
    CASSINI = "cassini_soldner", cassini::FORMULAS,
        proj: ["cass"],
        wkt: ["cassinisoldner", "cassini"];
    COLOMBIA_URBAN = "colombia_urban", colombia_urban::FORMULAS,
        proj: ["col_urban"],
        wkt: ["colombiaurban", "igacplanocartesiano"];
    EQUAL_EARTH = "equal_earth", equal_earth::FORMULAS,
        proj: ["eqearth"],
        wkt: ["equalearth"];
    EQUIDISTANT_CYLINDRICAL = "equidistant_cylindrical", equidistant_cylindrical::FORMULAS,
        proj: ["eqc"],
        wkt: [];
    GUAM = "guam", guam::FORMULAS,
        proj: ["aeqd +guam"],
        wkt: ["guamprojection"];
    HOTINE_A = "hotine_oblique_mercator_a", hotine::VARIANT_A,
        proj: ["omerc +no_uoff", "omerc +no_off"],
        wkt: ["hotineobliquemercator", "hotineobliquemercatorvarianta",
              "hotineobliquemercatorazimuthnaturalorigin", "rectifiedskeworthomorphicnaturalorigin"];
    HOTINE_B = "hotine_oblique_mercator_b", hotine::VARIANT_B,
        proj: ["omerc"],
        wkt: ["hotineobliquemercatorvariantb", "hotineobliquemercatorazimuthcenter",
              "rectifiedskeworthomorphiccenter"];
    KROVAK = "krovak", krovak::PLAIN,
        proj: ["krovak"],
        wkt: ["krovak", "krovaknorthorientated"];
    KROVAK_MODIFIED = "krovak_modified", krovak::MODIFIED,
        proj: ["mod_krovak"],
        wkt: [];
    LABORDE = "laborde", laborde::FORMULAS,
        proj: ["labrd"],
        wkt: ["labordeobliquemercator"];
    LAMBERT_AZIMUTHAL = "lambert_azimuthal_equal_area", lambert_azimuthal::ELLIPSOIDAL,
        proj: ["laea"],
        wkt: ["lambertazimuthalequalarea"];
    LAMBERT_AZIMUTHAL_SPHERICAL = "lambert_azimuthal_equal_area_spherical", lambert_azimuthal::SPHERICAL,
        proj: ["laea +R_A"],
        wkt: [];
    LAMBERT_CONIC = "lambert_conformal_conic", lambert_conic::FORMULAS,
        proj: ["lcc"],
        wkt: ["lambertconformalconic", "lambertconformalconic1sp", "lambertconformalconic2sp",
              "lambertconicconformal1sp", "lambertconicconformal2sp",
              "lambertconicconformal2spmichigan"];
    MERCATOR = "mercator", mercator::ELLIPSOIDAL,
        proj: ["merc"],
        wkt: ["mercator", "mercator1sp", "mercator2sp", "mercatorvarianta", "mercatorvariantb"];
    OBLIQUE_STEREOGRAPHIC = "oblique_stereographic", oblique_stereographic::FORMULAS,
        proj: ["sterea"],
        wkt: ["obliquestereographic", "doublestereographic"];
    POLAR_STEREOGRAPHIC = "polar_stereographic", polar_stereographic::FROM_POLE,
        proj: ["stere"],
        wkt: ["polarstereographic", "polarstereographicvarianta", "polarstereographicvariantb",
              "stereographicnorthpole", "stereographicsouthpole"];
    POLAR_STEREOGRAPHIC_C = "polar_stereographic_c", polar_stereographic::FROM_PARALLEL,
        proj: [],
        wkt: ["polarstereographicvariantc"];
    TRANSVERSE_MERCATOR = "transverse_mercator", transverse_mercator::FORMULAS,
        proj: ["tmerc", "etmerc"],
        wkt: ["transversemercator", "gausskruger", "transversemercatorcomplex",
              "transversemercatorsouthorientated"];
    WEB_MERCATOR = "web_mercator", mercator::WEB,
        proj: ["webmerc"],
        wkt: ["mercatorauxiliarysphere", "popularvisualisationpseudomercator"];
}

impl Serialize for Method {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name)
    }
}

impl<'de> Deserialize<'de> for &'static Method {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let known = ALL.iter().find(|method| method.name == name);
        known.copied().ok_or_else(|| serde::de::Error::custom(format!("unknown projection method `{name}`")))
    }
}

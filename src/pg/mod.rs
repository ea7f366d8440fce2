//! Everything that knows of PostgreSQL: arguments in, datums out, errors and caches.
//!
//! The functions are plain version-1 C functions, declared by hand in `sql/`. pgrx supplies the
//! bindings and the bridge between its errors and Rust's unwinding; its convenient argument and
//! tuple types cost more a row than a whole conversion.

mod aggregate;
mod cache;
mod call;
mod encoding;
mod functions;
mod geometry;
mod memo;
mod report;
mod result;
mod stored;
mod trigger;

use pgrx::pg_sys;

use crate::host::{self, Host};

pgrx::pg_module_magic!();

// For `cargo pgrx install`. The Makefile joins the same files.
pgrx::extension_sql_file!("../../sql/geodesy/1_types.sql", name = "types", bootstrap);
pgrx::extension_sql_file!("../../sql/geodesy/2_transformations.sql", name = "transformations");
pgrx::extension_sql_file!("../../sql/geodesy/3_conversions.sql", name = "conversions");
pgrx::extension_sql_file!("../../sql/geodesy/4_fitting.sql", name = "fitting");
pgrx::extension_sql_file!("../../sql/geodesy/5_text.sql", name = "text");
pgrx::extension_sql_file!("../../sql/geodesy/6_wells.sql", name = "wells");

fn check_interrupts() {
    pg_sys::check_for_interrupts!();
}

#[pgrx::pg_guard]
pub extern "C-unwind" fn _PG_init() {
    host::install(Host { check_interrupts, warn: report::warn });
    // Loaded before the backends are forked, the EPSG registry costs them nothing.
    if unsafe { pg_sys::process_shared_preload_libraries_in_progress } {
        _ = crate::crs::Crs::from_epsg(4326);
    }
}

/// Exports each `fn(&Call) -> Answer` as the C function `geodesy_<name>`.
macro_rules! export {
    ($($name:ident),* $(,)?) => {$(
        const _: () = {
            use pgrx::pg_sys::{Datum, FunctionCallInfo, Pg_finfo_record};

            #[unsafe(export_name = concat!("pg_finfo_geodesy_", stringify!($name)))]
            extern "C" fn info() -> &'static Pg_finfo_record {
                &Pg_finfo_record { api_version: 1 }
            }

            #[unsafe(export_name = concat!("geodesy_", stringify!($name)))]
            unsafe extern "C-unwind" fn entry(fcinfo: FunctionCallInfo) -> Datum {
                // SAFETY: the server calls this, as its declaration in `sql/` says.
                unsafe { $crate::pg::call::enter(fcinfo, $name) }
            }
        };
    )*};
}
use export;

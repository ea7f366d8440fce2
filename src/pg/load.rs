//! What the server looks for when it loads the library.

use pgrx::pg_sys;

use super::boundary::{self, budget, cache, heap};
use super::reprojectors;
use crate::host::{self, Host};

pgrx::pg_module_magic!();

// For `cargo pgrx install`. The Makefile joins the same files.
pgrx::extension_sql_file!("../../sql/geodesy/1_types.sql", name = "types", bootstrap);
pgrx::extension_sql_file!("../../sql/geodesy/2_transformations.sql", name = "transformations");
pgrx::extension_sql_file!("../../sql/geodesy/3_conversions.sql", name = "conversions");
pgrx::extension_sql_file!("../../sql/geodesy/4_fitting.sql", name = "fitting");
pgrx::extension_sql_file!("../../sql/geodesy/5_text.sql", name = "text");
pgrx::extension_sql_file!("../../sql/geodesy/6_wells.sql", name = "wells");
pgrx::extension_sql_file!("../../sql/geodesy/7_tables.sql", name = "tables");
pgrx::extension_sql_file!("../../sql/geodesy/8_drivers.sql", name = "drivers");

fn check_interrupts() {
    pg_sys::check_for_interrupts!();
    heap::check();
}

#[pgrx::pg_guard]
pub extern "C-unwind" fn _PG_init() {
    // pgrx's hook takes a backtrace of every server error, and that needs memory when there may be none.
    std::panic::set_hook(Box::new(|_| {}));
    heap::take_spare();
    budget::enrol(cache::release);
    budget::enrol(reprojectors::release);
    host::install(Host {
        check_interrupts,
        warn: boundary::warn,
        need_memory: heap::need_memory,
        statement: boundary::statement,
    });
}

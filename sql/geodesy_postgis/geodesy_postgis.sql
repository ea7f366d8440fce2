-- Both types are named with the schema of their own extension, so that no other type can stand in.
DO $functions$
DECLARE
    own_schema CONSTANT text := pg_catalog.quote_ident(pg_catalog.current_schema());
    outer_path CONSTANT text := pg_catalog.current_setting('search_path');
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    EXECUTE format($sql$
        CREATE FUNCTION %1$s.transform(
            t %2$s.transformation, g %3$s.geometry, srid integer DEFAULT NULL,
            null_on_error boolean DEFAULT false
        ) RETURNS %3$s.geometry
        LANGUAGE c IMMUTABLE PARALLEL SAFE COST 20 AS 'MODULE_PATHNAME', 'geodesy_transform_geometry';
        COMMENT ON FUNCTION %1$s.transform(%2$s.transformation, %3$s.geometry, integer, boolean)
        IS 'Converts every vertex. The SRID becomes srid, else the target''s EPSG code, else 0.';

        CREATE FUNCTION %1$s.well_linestring(
            md float8[], inclination float8[], azimuth float8[], crs text, x float8, y float8,
            north_reference text, depth_unit text DEFAULT 'metre', elevation float8 DEFAULT 0,
            srid integer DEFAULT NULL, null_on_error boolean DEFAULT false
        ) RETURNS %3$s.geometry
        LANGUAGE c IMMUTABLE PARALLEL SAFE COST 8000 AS 'MODULE_PATHNAME', 'geodesy_well_linestring';
        COMMENT ON FUNCTION %1$s.well_linestring(
            float8[], float8[], float8[], text, float8, float8, text, text, float8, integer, boolean
        ) IS 'A well path as a LINESTRING ZM, with the measured depth as M.';
        $sql$,
        own_schema,
        (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'geodesy'),
        (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'postgis'));
    PERFORM set_config('search_path', outer_path, true);
END
$functions$;

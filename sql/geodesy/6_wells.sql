-- Well paths.

CREATE FUNCTION well_path(md float8[], inclination float8[], azimuth float8[])
RETURNS TABLE (md float8, tvd float8, north float8, east float8, dogleg float8)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2000 ROWS 100 AS 'MODULE_PATHNAME', 'geodesy_well_path';
COMMENT ON FUNCTION well_path(float8[], float8[], float8[])
IS 'A deviation survey by minimum curvature. dogleg is the degrees turned since the station before.';

CREATE FUNCTION well_path(
    md float8[], inclination float8[], azimuth float8[], crs text, x float8, y float8,
    north_reference text, depth_unit text DEFAULT 'metre', elevation float8 DEFAULT 0,
    null_on_error boolean DEFAULT false
) RETURNS TABLE (
    md float8, tvd float8, north float8, east float8, dogleg float8, x float8, y float8, z float8,
    lat float8, lon float8
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 9000 ROWS 100 AS 'MODULE_PATHNAME', 'geodesy_well_path_placed';
COMMENT ON FUNCTION well_path(
    float8[], float8[], float8[], text, float8, float8, text, text, float8, boolean
) IS 'The same, placed in a CRS from the wellhead at x, y. elevation and z are in metres.';

CREATE FUNCTION well_position(
    md float8[], inclination float8[], azimuth float8[], at_md float8,
    null_on_error boolean DEFAULT false, OUT md float8, OUT tvd float8, OUT north float8,
    OUT east float8, OUT inclination float8, OUT azimuth float8
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 1500 AS 'MODULE_PATHNAME', 'geodesy_well_position';
COMMENT ON FUNCTION well_position(float8[], float8[], float8[], float8, boolean)
IS 'The point of a well path at a measured depth, on the arc.';

CREATE FUNCTION well_position(
    md float8[], inclination float8[], azimuth float8[], at_md float8, crs text, x float8, y float8,
    north_reference text, depth_unit text DEFAULT 'metre', elevation float8 DEFAULT 0,
    null_on_error boolean DEFAULT false, OUT md float8, OUT tvd float8, OUT north float8,
    OUT east float8, OUT inclination float8, OUT azimuth float8, OUT x float8, OUT y float8,
    OUT z float8, OUT lat float8, OUT lon float8
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 5000 AS 'MODULE_PATHNAME', 'geodesy_well_position_placed';
COMMENT ON FUNCTION well_position(
    float8[], float8[], float8[], float8, text, float8, float8, text, text, float8, boolean
) IS 'The same, placed in a CRS.';

-- More from text and files.

CREATE FUNCTION read_cells(file bytea, options jsonb DEFAULT '{}') RETURNS TABLE (line integer, cells jsonb)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100000 AS 'MODULE_PATHNAME', 'geodesy_read_cells';
COMMENT ON FUNCTION read_cells(bytea, jsonb)
IS 'Every cell of a file as text, by the name of its column. It joins read_points on line.';

CREATE FUNCTION read_survey(file bytea, options jsonb DEFAULT '{}')
RETURNS TABLE (line integer, well text, md float8, inclination float8, azimuth float8, problem text)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 50000 AS 'MODULE_PATHNAME', 'geodesy_read_survey';
COMMENT ON FUNCTION read_survey(bytea, jsonb)
IS 'The stations of a deviation survey. inclination is in degrees from straight down, also for dips.';

CREATE FUNCTION parse_utm(utm text, null_on_error boolean DEFAULT false) RETURNS utm_coord
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 50 AS 'MODULE_PATHNAME', 'geodesy_parse_utm';
COMMENT ON FUNCTION parse_utm(text, boolean) IS 'A UTM position with its zone, or an MGRS reference.';

CREATE FUNCTION parse_bearing(bearing text, null_on_error boolean DEFAULT false) RETURNS float8
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 35 AS 'MODULE_PATHNAME', 'geodesy_parse_bearing';
COMMENT ON FUNCTION parse_bearing(text, boolean)
IS 'Degrees clockwise from north, from an angle, a quadrant bearing or a point of the compass.';

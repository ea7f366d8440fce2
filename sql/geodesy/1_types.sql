-- The coordinate types, and the type transformation with its operators.

CREATE TYPE geo_coord AS (lat float8, lon float8, height float8);
COMMENT ON TYPE geo_coord IS 'Latitude and longitude in degrees, and height in metres.';

CREATE TYPE grid_coord AS (northing float8, easting float8, height float8);
COMMENT ON TYPE grid_coord IS 'Northing, easting and height in metres.';

CREATE TYPE utm_coord AS (northing float8, easting float8, height float8, zone integer, south boolean);
COMMENT ON TYPE utm_coord IS 'UTM northing, easting and height in metres, with zone and hemisphere.';

CREATE TYPE xyz_coord AS (x float8, y float8, z float8);
COMMENT ON TYPE xyz_coord IS 'A point with x east, or geocentric coordinates.';

CREATE TYPE transformation;

CREATE FUNCTION transformation_in(cstring) RETURNS transformation
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_input';
COMMENT ON FUNCTION transformation_in(cstring) IS 'Reads a preset name, an EPSG operation code or JSON.';

CREATE FUNCTION transformation_out(transformation) RETURNS cstring
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_output';
COMMENT ON FUNCTION transformation_out(transformation) IS 'Writes complete, versioned JSON.';

CREATE FUNCTION transformation_recv(internal) RETURNS transformation
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_receive';
COMMENT ON FUNCTION transformation_recv(internal) IS 'Reads the binary form.';

CREATE FUNCTION transformation_send(transformation) RETURNS bytea
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_send';
COMMENT ON FUNCTION transformation_send(transformation)
IS 'Writes the binary form: a version byte and the JSON in UTF-8.';

-- Uncompressed, so that the digest at the start of a value can be read by itself.
CREATE TYPE transformation (
    INPUT = transformation_in, OUTPUT = transformation_out,
    RECEIVE = transformation_recv, SEND = transformation_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external
);
COMMENT ON TYPE transformation
IS 'A way from one kind of coordinates to another, with its parameters, grids, area, accuracy and source.';

CREATE FUNCTION transformation_eq(transformation, transformation) RETURNS boolean
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_equal';
COMMENT ON FUNCTION transformation_eq(transformation, transformation) IS 'The operator =.';

CREATE FUNCTION transformation_ne(transformation, transformation) RETURNS boolean
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_unequal';
COMMENT ON FUNCTION transformation_ne(transformation, transformation) IS 'The operator <>.';

CREATE FUNCTION transformation_lt(transformation, transformation) RETURNS boolean
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_less';
COMMENT ON FUNCTION transformation_lt(transformation, transformation) IS 'The operator <.';

CREATE FUNCTION transformation_le(transformation, transformation) RETURNS boolean
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_less_or_equal';
COMMENT ON FUNCTION transformation_le(transformation, transformation) IS 'The operator <=.';

CREATE FUNCTION transformation_gt(transformation, transformation) RETURNS boolean
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_greater';
COMMENT ON FUNCTION transformation_gt(transformation, transformation) IS 'The operator >.';

CREATE FUNCTION transformation_ge(transformation, transformation) RETURNS boolean
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_greater_or_equal';
COMMENT ON FUNCTION transformation_ge(transformation, transformation) IS 'The operator >=.';

CREATE FUNCTION transformation_cmp(transformation, transformation) RETURNS integer
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_compare';
COMMENT ON FUNCTION transformation_cmp(transformation, transformation)
IS 'An arbitrary but fixed order, for sorting and indexes.';

CREATE FUNCTION transformation_hash(transformation) RETURNS integer
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_hash';
COMMENT ON FUNCTION transformation_hash(transformation) IS 'The hash for joins, grouping and indexes.';

CREATE FUNCTION transformation_hash_extended(transformation, bigint) RETURNS bigint
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_hash_extended';
COMMENT ON FUNCTION transformation_hash_extended(transformation, bigint)
IS 'The seeded hash, for partitions.';

CREATE OPERATOR = (
    LEFTARG = transformation, RIGHTARG = transformation, FUNCTION = transformation_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
CREATE OPERATOR <> (
    LEFTARG = transformation, RIGHTARG = transformation, FUNCTION = transformation_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
CREATE OPERATOR < (
    LEFTARG = transformation, RIGHTARG = transformation, FUNCTION = transformation_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
CREATE OPERATOR <= (
    LEFTARG = transformation, RIGHTARG = transformation, FUNCTION = transformation_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
CREATE OPERATOR > (
    LEFTARG = transformation, RIGHTARG = transformation, FUNCTION = transformation_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
CREATE OPERATOR >= (
    LEFTARG = transformation, RIGHTARG = transformation, FUNCTION = transformation_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);

CREATE OPERATOR CLASS transformation_ops DEFAULT FOR TYPE transformation USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
    FUNCTION 1 transformation_cmp(transformation, transformation);

CREATE OPERATOR CLASS transformation_ops DEFAULT FOR TYPE transformation USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 transformation_hash(transformation),
    FUNCTION 2 transformation_hash_extended(transformation, bigint);

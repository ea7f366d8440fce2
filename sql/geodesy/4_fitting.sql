-- Questions to a fit.

CREATE FUNCTION coefficients(t transformation)
RETURNS TABLE (axis text, x_power integer, y_power integer, value float8)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 300 ROWS 12 AS 'MODULE_PATHNAME', 'geodesy_coefficients';
COMMENT ON FUNCTION coefficients(transformation)
IS 'A fitted polynomial''s coefficients, in the caller''s raw coordinates.';

CREATE FUNCTION fit_summary(
    t transformation, OUT model text, OUT points integer, OUT parameters integer, OUT rmse float8,
    OUT max_residual float8, OUT sigma0 float8, OUT loo_rmse float8, OUT outliers integer,
    OUT unchecked integer
)
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT COST 150 AS 'MODULE_PATHNAME', 'geodesy_fit_summary';
COMMENT ON FUNCTION fit_summary(transformation)
IS 'The statistics of a fit. With no redundancy they are NULL.';

CREATE FUNCTION fit_residual(
    t transformation, x float8, y float8, to_x float8, to_y float8, weight float8 DEFAULT 1,
    OUT dx float8, OUT dy float8, OUT distance float8, OUT leverage float8, OUT studentized float8,
    OUT outlier boolean
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 150 AS 'MODULE_PATHNAME', 'geodesy_fit_residual';
COMMENT ON FUNCTION fit_residual(transformation, float8, float8, float8, float8, float8)
IS 'A control point''s residual, observed minus computed, and its outlier test.';

CREATE FUNCTION fit_residual(
    t transformation, x float8, y float8, z float8, to_x float8, to_y float8, to_z float8,
    weight float8 DEFAULT 1, OUT dx float8, OUT dy float8, OUT dz float8, OUT distance float8,
    OUT leverage float8, OUT studentized float8, OUT outlier boolean
)
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 150 AS 'MODULE_PATHNAME', 'geodesy_fit_residual';
COMMENT ON FUNCTION fit_residual(
    transformation, float8, float8, float8, float8, float8, float8, float8
) IS 'The same for a Helmert fit, or for a datum shift, where x is the longitude.';

CREATE FUNCTION prediction_error(t transformation, x float8, y float8, z float8 DEFAULT NULL)
RETURNS float8
LANGUAGE c IMMUTABLE PARALLEL SAFE COST 150 AS 'MODULE_PATHNAME', 'geodesy_prediction_error';
COMMENT ON FUNCTION prediction_error(transformation, float8, float8, float8)
IS 'The standard error of a position converted by a fit.';

-- The parts of the aggregates.

CREATE FUNCTION geodesy_fit_combine(internal, internal) RETURNS internal
LANGUAGE c IMMUTABLE PARALLEL SAFE AS 'MODULE_PATHNAME', 'geodesy_fit_combine';
COMMENT ON FUNCTION geodesy_fit_combine(internal, internal) IS 'Part of the fitting aggregates.';

CREATE FUNCTION geodesy_fit_serialize(internal) RETURNS bytea
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_fit_serialize';
COMMENT ON FUNCTION geodesy_fit_serialize(internal) IS 'Part of the fitting aggregates.';

CREATE FUNCTION geodesy_fit_deserialize(bytea, internal) RETURNS internal
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_fit_deserialize';
COMMENT ON FUNCTION geodesy_fit_deserialize(bytea, internal) IS 'Part of the fitting aggregates.';

CREATE FUNCTION geodesy_polynomial_final(internal) RETURNS transformation
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_polynomial_final';
COMMENT ON FUNCTION geodesy_polynomial_final(internal) IS 'Part of fit_polynomial.';

CREATE FUNCTION geodesy_conformal_final(internal) RETURNS transformation
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_conformal_final';
COMMENT ON FUNCTION geodesy_conformal_final(internal) IS 'Part of fit_conformal.';

CREATE FUNCTION geodesy_cassini_final(internal) RETURNS transformation
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_cassini_final';
COMMENT ON FUNCTION geodesy_cassini_final(internal) IS 'Part of fit_cassini.';

CREATE FUNCTION geodesy_helmert_final(internal) RETURNS transformation
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_helmert_final';
COMMENT ON FUNCTION geodesy_helmert_final(internal) IS 'Part of fit_helmert.';

CREATE FUNCTION geodesy_datum_shift_final(internal) RETURNS transformation
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_datum_shift_final';
COMMENT ON FUNCTION geodesy_datum_shift_final(internal) IS 'Part of fit_datum_shift.';

CREATE FUNCTION geodesy_plot_final(internal) RETURNS text
LANGUAGE c IMMUTABLE PARALLEL SAFE STRICT AS 'MODULE_PATHNAME', 'geodesy_plot_final';
COMMENT ON FUNCTION geodesy_plot_final(internal) IS 'Part of residual_plot.';

-- An aggregate takes no defaults, so each is made once for every count of its optional arguments.
-- The loop sees pg_catalog alone, because it runs as a superuser in a schema that others may own.
DO $aggregates$
DECLARE
    plane CONSTANT text := 'x float8, y float8, to_x float8, to_y float8';
    space CONSTANT text := 'x float8, y float8, z float8, to_x float8, to_y float8, to_z float8';
    own_schema CONSTANT text := pg_catalog.quote_ident(pg_catalog.current_schema());
    outer_path CONSTANT text := pg_catalog.current_setting('search_path');
    family record;
    arguments text;
    step text;
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    FOR family IN
        SELECT * FROM (VALUES
            ('fit_polynomial', 'plane', 'polynomial', plane, '{degree integer, weight float8, options jsonb}'::text[],
             'Fits a polynomial of degree 1 to 5, by default 2.'),
            ('fit_conformal', 'plane', 'conformal', plane, '{degree integer, weight float8, options jsonb}',
             'Fits a complex polynomial. Degree 1, the default, is the 4-parameter Helmert.'),
            ('fit_cassini', 'plane', 'cassini', plane, '{degree integer, weight float8, options jsonb}',
             'Fits a polynomial, by default of degree 2, to Cassini feet made conformal.'),
            ('fit_helmert', 'helmert', 'helmert', space, '{weight float8, options jsonb}',
             'Fits seven parameters to geocentric coordinates.'),
            ('fit_datum_shift', 'datum_shift', 'datum_shift',
             'lat float8, lon float8, height float8, to_lat float8, to_lon float8, to_height float8, '
             'source_ellipsoid text, target_ellipsoid text', '{weight float8, options jsonb}',
             'Fits a seven-parameter shift between two ellipsoids.'),
            ('residual_plot', 'plot', 'plot', format('t %s.transformation, label text, %s', own_schema, plane),
             '{weight float8}', 'Draws the residuals of a fit as an SVG picture.'),
            ('residual_plot', 'plot', 'plot', format('t %s.transformation, label text, %s', own_schema, space),
             '{weight float8}', 'Draws the horizontal residuals of a fit in space as an SVG picture.')
        ) AS f (name, step, final, required, optional, comment)
    LOOP
        FOR count IN 0 .. cardinality(family.optional) LOOP
            arguments := array_to_string(family.required || family.optional[1:count], ', ');
            step := format('%s.geodesy_%s_step', own_schema, family.step);
            -- The three fits in a plane share their step functions.
            IF family.name NOT IN ('fit_conformal', 'fit_cassini') THEN
                EXECUTE format(
                    'CREATE FUNCTION %1$s(internal, %2$s) RETURNS internal
                     LANGUAGE c IMMUTABLE PARALLEL SAFE AS %3$L, %4$L;
                     COMMENT ON FUNCTION %1$s(internal, %2$s) IS %5$L',
                    step, arguments, 'MODULE_PATHNAME', format('geodesy_%s_step', family.step),
                    'Part of an aggregate.');
            END IF;
            EXECUTE format(
                'CREATE AGGREGATE %1$s.%2$s(%3$s) (
                     SFUNC = %4$s, STYPE = internal, SSPACE = 2048, FINALFUNC = %1$s.geodesy_%5$s_final,
                     %6$s PARALLEL = SAFE);
                 COMMENT ON AGGREGATE %1$s.%2$s(%3$s) IS %7$L',
                own_schema, family.name, arguments, step, family.final,
                CASE WHEN family.step <> 'plot' THEN format(
                    'COMBINEFUNC = %1$s.geodesy_fit_combine, SERIALFUNC = %1$s.geodesy_fit_serialize,
                     DESERIALFUNC = %1$s.geodesy_fit_deserialize,', own_schema) END,
                family.comment);
        END LOOP;
    END LOOP;
    PERFORM set_config('search_path', outer_path, true);
END
$aggregates$;

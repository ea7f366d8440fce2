\echo Use "ALTER EXTENSION geodesy UPDATE" to load this file. \quit

-- Users' views, indexes and triggers depend on the objects of 0.1.0, so none is dropped or replaced.

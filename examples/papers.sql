-- The points of the four papers that geodesy follows, with their published results.

-- Ganić et al. 2014, figure 4.
CREATE TABLE belgrade_wells (
    name text PRIMARY KEY,
    lat_deg integer, lat_min integer, lat_sec float8,
    lon_deg integer, lon_min integer, lon_sec float8, height float8,
    paper_northing float8, paper_easting float8, paper_height float8
);
INSERT INTO belgrade_wells VALUES
    ('DB-5',    44, 47, 53.84, 20, 25, 32.53, 119.02, 4961684.650, 7454996.095, 75.554),
    ('DB-7',    44, 47, 41.74, 20, 25, 34.10, 116.53, 4961310.931, 7455027.974, 73.064),
    ('DB-9',    44, 47, 34.32, 20, 25, 36.39, 117.40, 4961081.552, 7455076.695, 73.933),
    ('R-4-S10', 44, 47, 29.05, 20, 25, 28.03, 119.27, 4960920.182, 7454891.808, 75.803),
    ('TRH-1',   44, 47, 21.98, 20, 25, 38.97, 118.47, 4960700.270, 7455130.730, 75.003),
    ('B-1000',  44, 48,  7.12, 20, 25, 28.03, 119.47, 4962095.246, 7454900.090, 76.005),
    ('R-7-N3',  44, 48, 11.07, 20, 25, 29.26, 125.47, 4962216.976, 7454927.979, 82.005);

-- Gojković et al. 2017. The paper prints the easting to seven significant digits.
CREATE TABLE serbian_points (
    northing float8, easting float8, height float8, paper_northing float8, paper_easting float8
);
INSERT INTO serbian_points VALUES (4897777.2, 7437073.48, 262.9, 4896815.961, 436658.9);

-- Augustin et al., tables 1, 5 and 8.
CREATE TABLE stereo70_points (
    name text PRIMARY KEY, northing float8, easting float8, paper_lat text, paper_lon text
);
INSERT INTO stereo70_points VALUES
    ('CSA97', 659525.955, 373101.293, '47 25 23.22828', '23 19 04.63215'),
    ('B1',    659982.537, 373383.766, '47 25 38.20429', '23 19 17.64169');

-- Gacoki, tables 1 and 3. Cassini feet and UTM metres; the paper computes stations 8 and 9.
CREATE TABLE kenyan_stations (
    station integer PRIMARY KEY, cassini_e float8, cassini_n float8, utm_e float8, utm_n float8,
    paper_e float8, paper_n float8
);
INSERT INTO kenyan_stations VALUES
    (1, -182848.4,  -54102.1, 221784.7, 9861717.5, 221784.696, 9861717.501),
    (2, -128079.9,  -54093.1, 238487.3, 9861732.9, 238487.309, 9861732.899),
    (3,  -91567.5,  -54089.0, 249621.4, 9861742.7, 249621.395, 9861742.701),
    (4, -182828.2, -144786.5, 221813.7, 9834060.9, 221813.704, 9834060.900),
    (5, -128066.6, -144775.6, 238514.6, 9834079.4, 238514.591, 9834079.401),
    (6,  -91559.2, -144770.8, 249647.4, 9834091.1, 249647.405, 9834091.099),
    (7, -128075.0,  -90366.3, 238497.6, 9850671.5, 238497.600, 9850671.500),
    (8, -146330.2,  -90369.0, NULL, NULL, 232930.513, 9850666.099),
    (9, -128069.6, -126639.3, NULL, NULL, 238508.702, 9839610.081);

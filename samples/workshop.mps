* A workshop plans a week of chairs, tables and benches for the greatest profit after 150 of rent.
* It may buy up to 20 hours of overtime, or lend out up to 10 hours (OVERTIME below zero), at 8 an hour.
* The finishing shop must be booked for 30 to 50 hours. Every table is sold with at least two chairs.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  TIMBER
 L  JOINERY
 G  FINISH
 G  SETS
COLUMNS
    CHAIRS    PROFIT    30             TIMBER    2
    CHAIRS    JOINERY   2              FINISH    1
    CHAIRS    SETS      1
    TABLES    PROFIT    110            TIMBER    10
    TABLES    JOINERY   4              FINISH    2
    TABLES    SETS      -2
    BENCHES   PROFIT    40             TIMBER    6
    BENCHES   JOINERY   2              FINISH    1
    OVERTIME  PROFIT    -8             JOINERY   -1
RHS
* A right-hand side on the objective is its constant, negated.
    RHS       PROFIT    150            TIMBER    164
    RHS       JOINERY   90             FINISH    30
RANGES
    RNG       FINISH    20
BOUNDS
 LO BND       BENCHES   4
 LO BND       OVERTIME  -10
 UP BND       OVERTIME  20
ENDATA

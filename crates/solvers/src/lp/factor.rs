//! The inverse of a sparse basis, as a product of elementary matrices: an LU factorization, then
//! one more for each pivot since.

/// Entries smaller than this are taken for rounding noise.
pub const TINY: f64 = 1e-13;
/// A column with no larger entry left depends on the others.
const SINGULAR: f64 = 1e-10;
/// A pivot is at least this part of the largest entry of its column.
const THRESHOLD: f64 = 0.1;

pub type Entry = (u32, f64);

/// Sparse vectors, end to end.
#[derive(Clone, Default)]
pub struct Vectors {
    ends: Vec<usize>,
    pub entries: Vec<Entry>,
}

impl Vectors {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Makes a vector of the entries pushed since the last one.
    pub fn end_vector(&mut self) {
        self.ends.push(self.entries.len());
    }

    pub fn truncate(&mut self, len: usize) {
        self.ends.truncate(len);
        self.entries
            .truncate(self.ends.last().copied().unwrap_or(0));
    }

    #[inline]
    fn get(&self, index: usize) -> &[Entry] {
        &self.entries[if index == 0 { 0 } else { self.ends[index - 1] }..self.ends[index]]
    }
}

/// Elementary matrices. Each scales its pivot row, then subtracts multiples of it from other rows.
#[derive(Clone, Default)]
pub struct Factor {
    /// The row of each matrix, and the reciprocal of its pivot.
    pivots: Vec<Entry>,
    columns: Vectors,
}

impl Factor {
    pub fn len(&self) -> usize {
        self.pivots.len()
    }

    pub fn entry_count(&self) -> usize {
        self.columns.entries.len()
    }

    /// Takes back the latest pivots.
    pub fn truncate(&mut self, len: usize) {
        self.pivots.truncate(len);
        self.columns.truncate(len);
    }

    /// Multiplies a column by the inverse.
    pub fn solve(&self, column: &mut [f64]) {
        self.solve_from(0, column);
    }

    fn solve_from(&self, first: usize, column: &mut [f64]) {
        for (index, &(row, reciprocal)) in self.pivots.iter().enumerate().skip(first) {
            let value = column[row as usize];
            if value.abs() > TINY * TINY {
                let value = value * reciprocal;
                column[row as usize] = value;
                for &(other, entry) in self.columns.get(index) {
                    column[other as usize] -= entry * value;
                }
            }
        }
    }

    /// Multiplies a row by the inverse.
    pub fn solve_transposed(&self, row: &mut [f64]) {
        for (index, &(pivot, reciprocal)) in self.pivots.iter().enumerate().rev() {
            // Two running sums halve the chain of dependent additions.
            let (pairs, rest) = self.columns.get(index).as_chunks::<2>();
            let term = |&(other, entry): &Entry| entry * row[other as usize];
            let (mut even, mut odd) = (rest.first().map_or(0.0, term), 0.0);
            for [first, second] in pairs {
                even += term(first);
                odd += term(second);
            }
            row[pivot as usize] = (row[pivot as usize] - even - odd) * reciprocal;
        }
    }

    /// Appends the matrix that turns `column` into the unit vector of `row`.
    pub fn push(&mut self, row: u32, pivot: f64, column: impl Iterator<Item = Entry>) {
        self.columns
            .entries
            .extend(column.filter(|&(other, _)| other != row));
        self.columns.end_vector();
        self.pivots.push((row, 1.0 / pivot));
    }

    /// Factors the basis of `columns` and of a unit vector for each row that is `taken`. Returns
    /// the row that each column pivots on. A dependent column gets none, and a row stays untaken
    /// for it.
    pub fn factorize(&mut self, columns: &Vectors, taken: &mut [bool]) -> Vec<Option<u32>> {
        self.truncate(0);
        let mut pattern = Pattern::new(columns, taken);
        let mut pivots = vec![None; columns.len()];
        let pivot_of = |column: usize, row: u32| {
            columns
                .get(column)
                .iter()
                .find(|entry| entry.0 == row)
                .map_or(0.0, |entry| entry.1)
        };

        // Column singletons are solved last, and row singletons first. Neither fills in.
        let mut last = Vec::new();
        let mut singles: Vec<usize> = (0..columns.len())
            .filter(|&c| pattern.column_counts[c] == 1)
            .collect();
        while let Some(column) = singles.pop() {
            let Some(&(row, pivot)) = columns
                .get(column)
                .iter()
                .find(|entry| !taken[entry.0 as usize])
            else {
                continue;
            };
            if pivot.abs() < SINGULAR {
                continue;
            }
            (taken[row as usize], pivots[column]) = (true, Some(row));
            last.push((column, row, pivot));
            for at in pattern.starts[row as usize]..pattern.starts[row as usize + 1] {
                let other = pattern.columns[at] as usize;
                pattern.column_counts[other] -= 1;
                singles.extend((pattern.column_counts[other] == 1).then_some(other));
            }
        }
        singles.extend((0..taken.len()).filter(|&row| !taken[row] && pattern.row_counts[row] == 1));
        while let Some(row) = singles.pop() {
            let mut others = pattern.columns[pattern.starts[row]..pattern.starts[row + 1]].iter();
            let Some(column) = others
                .find(|&&c| pivots[c as usize].is_none())
                .map(|&c| c as usize)
            else {
                continue;
            };
            let pivot = pivot_of(column, row as u32);
            if pivot.abs() < SINGULAR {
                continue;
            }
            (taken[row], pivots[column]) = (true, Some(row as u32));
            self.push(row as u32, pivot, columns.get(column).iter().copied());
            for &(other, _) in columns
                .get(column)
                .iter()
                .filter(|entry| !taken[entry.0 as usize])
            {
                pattern.row_counts[other as usize] -= 1;
                singles.extend((pattern.row_counts[other as usize] == 1).then_some(other as usize));
            }
        }

        self.factorize_nucleus(columns, taken, &mut pattern, &mut pivots);
        for (column, row, pivot) in last.into_iter().rev() {
            self.push(row, pivot, columns.get(column).iter().copied());
        }
        pivots
    }

    /// Left-looking elimination of what the singletons left: short columns first, on short rows.
    fn factorize_nucleus(
        &mut self,
        columns: &Vectors,
        taken: &mut [bool],
        pattern: &mut Pattern,
        pivots: &mut [Option<u32>],
    ) {
        let mut order: Vec<usize> = (0..columns.len())
            .filter(|&column| pivots[column].is_none())
            .collect();
        order.sort_by_key(|&column| pattern.column_counts[column]);
        let in_nucleus: Vec<bool> = taken.iter().map(|taken| !taken).collect();
        let rows: Vec<u32> = (0..taken.len() as u32)
            .filter(|&row| in_nucleus[row as usize])
            .collect();
        let (first, mut upper) = (self.len(), Self::default());
        let (mut dense, mut entries) = (vec![0.0; taken.len()], Vec::new());
        for column in order {
            entries.clear();
            for &(row, entry) in columns.get(column) {
                if in_nucleus[row as usize] {
                    dense[row as usize] = entry;
                    pattern.row_counts[row as usize] -= 1;
                } else {
                    entries.push((row, entry));
                }
            }
            self.solve_from(first, &mut dense);
            let filled = rows
                .iter()
                .map(|&row| (row, std::mem::take(&mut dense[row as usize])));
            entries.extend(filled.filter(|entry| entry.1.abs() > TINY));

            let below = || entries.iter().filter(|entry| !taken[entry.0 as usize]);
            let least = below().fold(SINGULAR, |least, entry| {
                least.max(THRESHOLD * entry.1.abs())
            });
            let stable = below().filter(|entry| entry.1.abs() >= least);
            let Some(&(row, pivot)) =
                stable.min_by_key(|entry| pattern.row_counts[entry.0 as usize])
            else {
                continue;
            };
            if below().nth(1).is_some() {
                let fill = pattern.row_counts[row as usize] / 2;
                below().for_each(|entry| pattern.row_counts[entry.0 as usize] += fill);
                self.push(
                    row,
                    1.0,
                    below().map(|&(other, entry)| (other, entry / pivot)),
                );
            }
            upper.push(
                row,
                pivot,
                entries
                    .iter()
                    .copied()
                    .filter(|entry| taken[entry.0 as usize]),
            );
            (taken[row as usize], pivots[column]) = (true, Some(row));
        }
        for (index, &pivot) in upper.pivots.iter().enumerate().rev() {
            self.columns
                .entries
                .extend_from_slice(upper.columns.get(index));
            self.columns.end_vector();
            self.pivots.push(pivot);
        }
    }
}

/// Where the columns have entries in the rows that are not taken.
struct Pattern {
    /// For each row, where its columns start.
    starts: Vec<usize>,
    columns: Vec<u32>,
    row_counts: Vec<u64>,
    column_counts: Vec<u32>,
}

impl Pattern {
    fn new(columns: &Vectors, taken: &[bool]) -> Self {
        let rows_of = |column| {
            columns
                .get(column)
                .iter()
                .map(|entry| entry.0 as usize)
                .filter(|&r| !taken[r])
        };
        let (mut row_counts, mut column_counts) = (vec![0; taken.len()], vec![0; columns.len()]);
        for (column, count) in column_counts.iter_mut().enumerate() {
            for row in rows_of(column) {
                row_counts[row] += 1;
                *count += 1;
            }
        }
        // Each row's end at first, which filling it from the back turns into its start.
        let mut total = 0;
        let mut end = |&count: &u64| {
            total += count as usize;
            total
        };
        let mut starts: Vec<usize> = row_counts.iter().chain(&[0]).map(&mut end).collect();
        let mut by_row = vec![0; total];
        for column in 0..columns.len() {
            for row in rows_of(column) {
                starts[row] -= 1;
                by_row[starts[row]] = column as u32;
            }
        }
        Self {
            starts,
            columns: by_row,
            row_counts,
            column_counts,
        }
    }
}

use super::{Error, Scenario};

/// A scenario that comes with the library and needs no other file.
///
/// ```
/// use sectorflow::scenario::Builtin;
///
/// let figure5 = Builtin::named("figure5").ok_or("no such scenario")?;
/// assert!(figure5.toml().contains("[[flight]]"));
/// assert_eq!(figure5.scenario()?.flights().len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Builtin {
    name: &'static str,
    about: &'static str,
    toml: &'static str,
}

impl Builtin {
    /// Dozens of flights under a moving front.
    pub const DEFAULT: Self = Self {
        name: "default",
        about: "48 flights between eight airports, under storms that drift east",
        toml: include_str!("../../scenarios/default.toml"),
    };

    /// Every built-in scenario.
    pub const ALL: &'static [Self] = &[
        Self::DEFAULT,
        Self {
            name: "figure2",
            about: "The paper's Figure 2: the potential of one flight among three blocked sectors",
            toml: include_str!("../../scenarios/figure2.toml"),
        },
        Self {
            name: "example1",
            about: "The paper's Example 1: one flight among 200 blocked sectors",
            toml: include_str!("../../scenarios/example1.toml"),
        },
        Self {
            name: "figure5",
            about: "The paper's Figure 5: two flights under changing weather",
            toml: include_str!("../../scenarios/figure5.toml"),
        },
        Self {
            name: "globe",
            about: "40 flights over the South Pacific in H3 cells, across the antimeridian",
            toml: include_str!("../../scenarios/globe.toml"),
        },
        Self {
            name: "airways",
            about: "80 flights on a network of airways, with speeds, fuel and a flow restriction",
            toml: include_str!("../../scenarios/airways.toml"),
        },
    ];

    /// The built-in scenario of that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|builtin| builtin.name == name)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// One line on what it shows.
    pub fn about(self) -> &'static str {
        self.about
    }

    /// Its text, which can be saved anywhere and edited.
    pub fn toml(self) -> &'static str {
        self.toml
    }

    /// Reads its text.
    ///
    /// # Errors
    /// Those of parsing any [`Scenario`].
    pub fn scenario(self) -> Result<Scenario, Error> {
        self.toml.parse()
    }
}

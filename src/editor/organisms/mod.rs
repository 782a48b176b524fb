//! Each organism's picture and controls. A new one is a file, and a line of the list below.

mod brush;
mod cells;
mod elementary;
mod flock;
mod glow;
mod grid;
mod hodge;
mod kuramoto;
mod life;
mod listeners;
mod none;
mod picker;
mod rule_gallery;
mod scope;
mod trails;
mod view;

pub use self::glow::{add_halo, light};
pub use self::view::OrganismView;
use crate::organisms::OrganismSpec;

/// They hold textures, so they belong to one window.
pub struct OrganismViews(Vec<Box<dyn OrganismView>>);

impl Default for OrganismViews {
    fn default() -> Self {
        Self(vec![
            Box::new(none::NoOrganismView),
            Box::<elementary::ElementaryView>::default(),
            Box::<life::LifeView>::default(),
            Box::<hodge::HodgeView>::default(),
            Box::<kuramoto::KuramotoView>::default(),
            Box::<flock::FlockView>::default(),
            Box::<listeners::ListenersView>::default(),
        ])
    }
}

impl OrganismViews {
    pub fn of(&mut self, spec: &OrganismSpec) -> &mut dyn OrganismView {
        let index = self.0.iter().position(|view| view.spec() == spec).unwrap_or(0);
        self.0[index].as_mut()
    }
}

//! Where the panes are docked.

use eframe::Storage;
use eframe::egui::{
    self, Align2, Color32, CornerRadius, Id, Response, Role, Sense, Stroke, Style, Ui, UiBuilder,
    Visuals, WidgetInfo, WidgetText, vec2,
};
use egui_tiles::{
    Behavior, Linear, LinearDir, ResizeState, SimplificationOptions, TabState, Tabs, Tile, TileId,
    Tiles, Tree, UiResponse,
};
use lucide_icons::Icon;

use crate::ui::context::PaneContext;
use crate::ui::panes::Panes;
use crate::ui::shared::{Command, View};
use crate::ui::theme::{BODY, GAP, PANE_MARGIN, RADIUS, Theme};
use crate::ui::widgets::{focus_ring, icon_button};

const KEY: &str = "layout";

pub(super) struct Layout {
    docked: Tree<View>,
    /// Every pane as a tab, while one has the whole area.
    solo: Option<Tree<View>>,
}

impl Layout {
    /// Starts on `view`. The docking is that in `storage`, if it has a place for every pane.
    pub(super) fn load(storage: Option<&dyn Storage>, view: View) -> Self {
        let is_whole = |it: &Tree<View>| View::panes().all(|p| it.tiles.find_pane(&p).is_some());
        let docked = storage.and_then(|storage| eframe::get_value(storage, KEY)).filter(is_whole);
        let mut layout = Self { docked: docked.unwrap_or_else(overview), solo: None };
        layout.switch_to(view);
        layout
    }

    pub(super) fn save(&self, storage: &mut dyn Storage) {
        eframe::set_value(storage, KEY, &self.docked);
    }

    pub(super) fn switch_to(&mut self, view: View) {
        self.solo = (view != View::Overview).then(|| {
            let mut tabs = Tree::new_tabs(Id::unique("solo"), View::panes().collect());
            tabs.make_active(|_, tile| *tile == Tile::Pane(view));
            tabs
        });
    }

    /// Brings `pane` to the front of its tabs.
    pub(super) fn reveal(&mut self, pane: View) {
        let tree = self.solo.as_mut().unwrap_or(&mut self.docked);
        tree.make_active(|_, tile| *tile == Tile::Pane(pane));
    }

    pub(super) fn show(&mut self, ui: &mut Ui, panes: &mut Panes, cx: &mut PaneContext) {
        let mut dock = Dock { panes, cx, theme: Theme::of(ui), is_solo: self.solo.is_some() };
        self.solo.as_mut().unwrap_or(&mut self.docked).ui(&mut dock, ui);
    }
}

fn overview() -> Tree<View> {
    let mut tiles = Tiles::default();
    let mut tabs = |panes: &[View]| {
        let panes = panes.iter().map(|&pane| tiles.insert_pane(pane)).collect();
        tiles.insert_tab_tile(panes)
    };
    let (left, right) = (
        tabs(&[View::Registers, View::Script, View::Scan, View::Connect]),
        tabs(&[View::Color, View::Calibrate, View::Power]),
    );
    let bottom = tabs(&[View::Waveforms, View::Log, View::Doctor]);
    let top =
        tiles.insert_container(Linear::new_binary(LinearDir::Horizontal, [left, right], 0.61));
    let root = tiles.insert_container(Linear::new_binary(LinearDir::Vertical, [top, bottom], 0.55));
    Tree::new(Id::unique("docked"), root, tiles)
}

struct Dock<'a, 'cx> {
    panes: &'a mut Panes,
    cx: &'a mut PaneContext<'cx>,
    theme: &'static Theme,
    is_solo: bool,
}

impl Behavior<View> for Dock<'_, '_> {
    fn pane_ui(&mut self, ui: &mut Ui, _: TileId, pane: &mut View) -> UiResponse {
        let whole = ui.max_rect();
        ui.painter().rect_filled(whole, CornerRadius { nw: 0, ..RADIUS.into() }, self.theme.pane);
        let mut inner = ui.new_child(UiBuilder::new().max_rect(whole - PANE_MARGIN));
        inner.shrink_clip_rect(whole);
        self.panes.show(*pane, &mut inner, self.cx);
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, pane: &View) -> WidgetText {
        match self.cx.fault_count() {
            count @ 1.. if *pane == View::Doctor => format!("{} ({count})", pane.label()).into(),
            _ => pane.label().into(),
        }
    }

    /// A tab that holds several panes is named after them.
    fn tab_title_for_tile(&mut self, tiles: &Tiles<View>, tile: TileId) -> WidgetText {
        match tiles.get(tile) {
            Some(Tile::Pane(pane)) => self.tab_title_for_pane(pane),
            Some(Tile::Container(container)) => {
                let title = |&child| self.tab_title_for_tile(tiles, child).text().to_owned();
                container.children().map(title).collect::<Vec<_>>().join(" + ").into()
            }
            None => WidgetText::default(),
        }
    }

    /// The bare part of a tab bar is no handle: it lies right under the gap that resizes the LEDs.
    fn is_tile_draggable(&self, tiles: &Tiles<View>, tile: TileId) -> bool {
        tiles.get_pane(&tile).is_some()
    }

    fn tab_ui(
        &mut self,
        tiles: &mut Tiles<View>,
        ui: &mut Ui,
        id: Id,
        tile: TileId,
        state: &TabState,
    ) -> Response {
        let title = self.tab_title_for_tile(tiles, tile).text().to_owned();
        let width = ui.painter().layout_no_wrap(title.clone(), BODY, self.theme.text).size().x;
        let (_, rect) = ui.allocate_space(vec2(width.ceil() + 26.0, ui.available_height()));
        let sense = if self.is_solo { Sense::click() } else { Sense::click_and_drag() };
        let response = ui.interact(rect, id, sense);
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, state.active, &title));

        if state.active && !state.is_being_dragged {
            ui.painter().rect_filled(rect, 0, self.theme.pane);
            ui.painter().hline(rect.x_range(), rect.top() + 1.0, (2.0, self.theme.accent));
        }
        let is_bright = state.active || response.hovered();
        let colour = if is_bright { self.theme.strong } else { self.theme.weak };
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, title, BODY, colour);
        focus_ring(ui, &response);
        response
    }

    fn top_bar_right_ui(
        &mut self,
        tiles: &Tiles<View>,
        ui: &mut Ui,
        _: TileId,
        tabs: &Tabs,
        _: &mut f32,
    ) {
        let Some(&pane) = tabs.active.and_then(|tile| tiles.get_pane(&tile)) else { return };
        let (picture, name, view) = match self.is_solo {
            true => (Icon::Minimize2, "Back to the overview".into(), View::Overview),
            false => (Icon::Maximize2, format!("Enlarge {}", pane.label()), pane),
        };
        ui.visuals_mut().widgets.inactive.fg_stroke.color = self.theme.weak;
        if icon_button(ui, picture, &name).clicked() {
            self.cx.send(Command::Show(view));
        }
    }

    fn tab_bar_height(&self, _: &Style) -> f32 {
        28.0
    }

    fn gap_width(&self, _: &Style) -> f32 {
        GAP
    }

    fn min_size(&self) -> f32 {
        160.0
    }

    fn tab_bar_color(&self, _: &Visuals) -> Color32 {
        self.theme.backdrop
    }

    fn tab_bar_hline_stroke(&self, _: &egui::Visuals) -> Stroke {
        Stroke::NONE
    }

    fn resize_stroke(&self, _: &Style, state: ResizeState) -> Stroke {
        if state == ResizeState::Idle { Stroke::NONE } else { Stroke::new(2.0, self.theme.accent) }
    }

    fn simplification_options(&self) -> SimplificationOptions {
        SimplificationOptions { all_panes_must_have_tabs: true, ..SimplificationOptions::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn revealing_a_pane_keeps_it_enlarged() {
        let mut layout = Layout::load(None, View::Log);
        layout.reveal(View::Doctor);
        let solo = layout.solo.unwrap();
        assert!(solo.active_tiles().contains(&solo.tiles.find_pane(&View::Doctor).unwrap()));
    }
}

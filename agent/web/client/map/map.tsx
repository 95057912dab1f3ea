import * as L from 'leaflet';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Position } from '../../../domain/uplink';
import { TILE_HOST } from '../../document';
import { aroundPrinting } from '../paper';
import { type Place, latLngOf, layersFor } from './draw';

const CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';

interface MapProps {
  places: Place[];
  /** Where given, a tap on the map picks a position. */
  onPick?: (position: Position) => void;
}

/** Keeps every place in view until the user moves the map. */
class PlaceMap {
  readonly map: L.Map;
  private readonly drawn = L.layerGroup();
  private places: Place[] = [];
  private followsPlaces = true;

  constructor(private readonly holder: HTMLElement) {
    this.map = L.map(holder, {
      maxZoom: 19,
      zoomSnap: 0.25,
      // Neither the wheel nor one finger may be trapped on the way down the page.
      scrollWheelZoom: false,
      dragging: !L.Browser.mobile,
      zoomAnimation: false,
      fadeAnimation: false,
    }).setView([0, 0], 2);
    this.map.attributionControl.setPrefix(false);
    L.control.scale({ imperial: false }).addTo(this.map);
    this.drawn.addTo(this.map);
    this.map.on('zoomend', () => this.draw());
    for (const type of ['pointerup', 'keydown']) {
      holder.addEventListener(type, (event) => {
        if (!(event instanceof KeyboardEvent && event.key === 'Tab')) this.followsPlaces = false;
      });
    }
  }

  show(places = this.places): void {
    this.places = places;
    this.map.invalidateSize();
    if (this.followsPlaces && places.length > 0 && this.holder.clientWidth > 0) {
      const bounds = L.latLngBounds(places.map(latLngOf));
      this.map.fitBounds(bounds, { padding: [36, 36], maxZoom: 17, animate: false });
    }
    this.draw();
  }

  showAll(): void {
    this.followsPlaces = true;
    this.show();
  }

  private draw(): void {
    const pins = (): HTMLAnchorElement[] => [...this.holder.querySelectorAll<HTMLAnchorElement>('a.pin')];
    const focused = pins().find((pin) => pin === document.activeElement)?.href;
    this.drawn.clearLayers();
    for (const layer of layersFor(this.map, this.places)) this.drawn.addLayer(layer);
    pins()
      .find(({ href }) => href === focused)
      ?.focus({ preventScroll: true });
  }
}

export function SiteMap({ places, onPick }: MapProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<PlaceMap | null>(null);
  const [streets, setStreets] = useState(false);
  const [offline, setOffline] = useState(false);

  useEffect(() => {
    if (holder.current === null) return;
    const created = new PlaceMap(holder.current);
    const observer = new ResizeObserver(() => created.show());
    observer.observe(holder.current);
    const stopPrinting = aroundPrinting((onPaper) => {
      holder.current?.classList.toggle('on-paper', onPaper);
      created.show();
    });
    setView(created);
    return () => {
      stopPrinting();
      observer.disconnect();
      created.map.remove();
    };
  }, []);

  useEffect(() => view?.show(places), [view, JSON.stringify(places)]);

  useEffect(() => {
    if (view === null || onPick === undefined) return;
    const pick = ({ latlng }: L.LeafletMouseEvent): void =>
      onPick({ latitude: latlng.lat, longitude: latlng.wrap().lng, altitudeM: null });
    view.map.on('click', pick);
    return () => void view.map.off('click', pick);
  }, [view, onPick]);

  useEffect(() => {
    setOffline(false);
    if (view === null || !streets) return;
    const tiles = L.tileLayer(`${TILE_HOST}/{z}/{x}/{y}.png`, { attribution: CREDIT, maxZoom: 19 });
    tiles.on({ tileerror: () => setOffline(true), tileload: () => setOffline(false) }).addTo(view.map);
    return () => void tiles.remove();
  }, [view, streets]);

  return (
    <div class="map-frame">
      <div class="map" role="group" aria-label="Map. Arrow keys move it; plus and minus zoom." ref={holder} />
      <div class="map-tools">
        <label class="check">
          <input type="checkbox" checked={streets} onChange={() => setStreets(!streets)} />
          {offline ? 'Streets (no connection)' : 'Streets from OpenStreetMap'}
        </label>
        <button type="button" class="quiet" onClick={() => view?.showAll()}>
          Fit all
        </button>
      </div>
    </div>
  );
}

import type { EChartsOption } from 'echarts';
import { SVGRenderer } from 'echarts/renderers';
import { init, use } from './echarts.js';

use(SVGRenderer);

/** `prefix` keeps its class names and ids apart from those of other pictures on a page. */
export function toSvg(
  option: EChartsOption,
  size: { width: number; height: number },
  prefix: string,
): string {
  const chart = init(null, null, {
    renderer: 'svg',
    ssr: true,
    width: size.width,
    height: size.height,
  });
  try {
    chart.setOption(option);
    // ECharts numbers its classes and ids by a counter, which would make two exports differ.
    const names = new Map<string, string>();
    return chart.renderToSVGString().replace(/\bzr\d+-(?:cls-|[a-z])\d+\b/g, (name) => {
      if (!names.has(name)) names.set(name, `${prefix}-${names.size}`);
      return names.get(name) ?? name;
    });
  } finally {
    chart.dispose();
  }
}
